using System.Net;

namespace ThermoMonitor.Daemon.Mrd;

internal static partial class MrdFeature
{
    public static IServiceCollection AddMrd(this IServiceCollection services) => services
        .AddSingleton<MrdListener>()
        .AddHostedService(provider => provider.GetRequiredService<MrdListener>());

    [LoggerMessage(LogLevel.Warning, "Ended the connection from {Peer}: {Cause}")]
    public static partial void ConnectionEnded(this ILogger logger, IPEndPoint peer, string cause);

    [LoggerMessage(LogLevel.Warning, "A scanner's connection could not be accepted: {Cause}")]
    public static partial void AcceptFailed(this ILogger logger, string cause);

    [LoggerMessage(LogLevel.Error, "A scanner's connection failed. This is a bug in ThermoMonitor; please report it")]
    public static partial void ConnectionFailed(this ILogger logger, Exception error);
}
