using ThermoMonitor.Daemon.Settings;

namespace ThermoMonitor.Daemon.Mqtt;

internal static class MqttFeature
{
    public static IServiceCollection AddMqtt(this IServiceCollection services, MonitorSettings settings) => services
        .AddSingleton(typeof(IBroker), settings.Mqtt.Broker is null ? typeof(EmbeddedBroker) : typeof(ExternalBroker))
        .AddSingleton(new Topics(settings.Station ?? Topics.Level(Environment.MachineName) ?? "station"))
        .AddSingleton<Publisher>()
        .AddHostedService<Acknowledgements>()
        .AddHostedService(provider => provider.GetRequiredService<Publisher>());
}
