using System.Net;
using ThermoMonitor.Daemon.Common;

namespace ThermoMonitor.Daemon.Inputs.Mrd;

internal static partial class MrdFeature
{
    public static IServiceCollection AddMrd(this IServiceCollection services) => services
        .AddSingleton<MrdListener>()
        .AddSingleton(provider => new ScannerEndPoint(() => provider.GetRequiredService<MrdListener>().EndPoint))
        .AddHostedService(provider => provider.GetRequiredService<MrdListener>());

    [LoggerMessage(LogLevel.Warning, "Ended the connection from {Peer}: {Cause}")]
    public static partial void ConnectionEnded(this ILogger logger, IPEndPoint peer, string cause);
}
