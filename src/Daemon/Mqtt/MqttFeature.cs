using ThermoMonitor.Daemon.Settings;

namespace ThermoMonitor.Daemon.Mqtt;

internal static class MqttFeature
{
    public static IServiceCollection AddMqtt(this IServiceCollection services, MonitorSettings settings) =>
        (settings.Mqtt.Broker is null ? services.AddSingleton<IBroker, EmbeddedBroker>() : services.AddSingleton<IBroker, ExternalBroker>())
        .AddSingleton(new Topics(settings.Station ?? Topics.Level(Environment.MachineName) ?? "station"))
        .AddSingleton<Publisher>()
        .AddHostedService<Acknowledgements>()
        .AddHostedService(provider => provider.GetRequiredService<Publisher>());
}
