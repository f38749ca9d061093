using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Common.Mqtt;
using ThermoMonitor.Daemon.Settings;

namespace ThermoMonitor.Daemon.Sessions;

/// <summary>What someone has posted to a scanner's route.</summary>
internal sealed record WebRequest(string Scanner, byte[] Body, string By)
{
    /// <summary>Null if it has been turned down, with the status set.</summary>
    public static async Task<WebRequest?> ReadAsync(HttpContext context)
    {
        // A form on another site can post without asking first, but never JSON.
        if (!context.Request.HasJsonContentType())
        {
            context.Response.StatusCode = StatusCodes.Status415UnsupportedMediaType;
            return null;
        }

        if (context.Request.ContentLength > Topics.MaxRequestBytes)
        {
            context.Response.StatusCode = StatusCodes.Status413PayloadTooLarge;
            return null;
        }

        using var body = new MemoryStream();
        await context.Request.Body.CopyToAsync(body, context.RequestAborted);
        var login = context.RequestServices.GetRequiredService<MonitorSettings>().Http.Login();
        return new(
            (string)context.GetRouteValue("scanner")!, body.ToArray(),
            Sender.Of("HTTP", login, context.Connection.RemoteIpAddress));
    }
}
