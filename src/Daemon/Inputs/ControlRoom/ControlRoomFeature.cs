using ThermoMonitor.Daemon.Common.Mqtt;
using ThermoMonitor.Daemon.Sessions;

namespace ThermoMonitor.Daemon.Inputs.ControlRoom;

/// <summary>Setting up and ending exams, marks and probe values, over MQTT and HTTP.</summary>
internal static class ControlRoomFeature
{
    public static IServiceCollection AddControlRoom(this IServiceCollection services) =>
        services.AddSingleton<ControlDesk>().AddHostedService<MqttRequests>();

    public static void MapControlRoom(this WebApplication app)
    {
        foreach (var request in Requests.All.Except([Requests.Ack]))
        {
            app.MapPost($"/api/scanners/{{scanner}}/{request}", context => TakeAsync(context, request));
        }

        app.MapGet("/api/scanners/{scanner}/limits", context =>
        {
            var scanner =
                context.RequestServices.GetRequiredService<ScannerRegistry>().Find((string)context.GetRouteValue("scanner")!);
            return (scanner is null ? Results.NotFound() : Results.Bytes(scanner.Setup.ToJson(), "application/json"))
                .ExecuteAsync(context);
        });
    }

    private static async Task TakeAsync(HttpContext context, string request)
    {
        if (await WebRequest.ReadAsync(context) is { } sent)
        {
            var refusal =
                context.RequestServices.GetRequiredService<ControlDesk>().Take(sent.Scanner, request, sent.Body, sent.By);
            await (refusal is null ? Results.NoContent() : Results.Text(refusal.Reason, statusCode: (int)refusal.Status))
                .ExecuteAsync(context);
        }
    }
}
