using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Common.Mqtt;
using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Daemon.Settings;

namespace ThermoMonitor.Daemon.Outputs.Mqtt;

internal static class MqttFeature
{
    public static IServiceCollection AddMqtt(this IServiceCollection services, MonitorSettings settings) => services
        .AddSingleton(typeof(IBroker), settings.Mqtt.Broker is null ? typeof(EmbeddedBroker) : typeof(ExternalBroker))
        .AddSingleton(new Topics(settings.Station ?? Topics.Level(Environment.MachineName) ?? "station"))
        .AddSingleton<Publisher>()
        .AddSingleton<IHealthReporter>(provider => provider.GetRequiredService<Publisher>())
        .AddSingleton<ISessionSink, MqttSink>()
        .AddHostedService(provider => provider.GetRequiredService<Publisher>());
}
