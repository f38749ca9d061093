using System.Net;
using System.Net.Http.Headers;
using System.Text;

namespace ThermoMonitor.Daemon.Settings.Security;

/// <summary>Stands before every HTTP route: the right host name, the same origin, and the credentials if any are set.</summary>
internal sealed class WebGuard(RequestDelegate next, MonitorSettings settings)
{
    private const string Policy = "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; connect-src 'self'; "
        + "img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'; form-action 'none'";

    private readonly HashSet<string> _hostNames = new(
        ["localhost", .. settings.Http.HostNames], StringComparer.OrdinalIgnoreCase);

    private readonly LoginThrottle _logins = new(TimeProvider.System);

    public Task InvokeAsync(HttpContext context)
    {
        var (request, headers) = (context.Request, context.Response.Headers);
        (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers.CacheControl) = (Policy, "nosniff", "no-store");
        headers["Cross-Origin-Resource-Policy"] = "same-origin";

        // Probes come under any name and with no password, and learn only whether the daemon is well.
        if (request.Path == "/healthz")
        {
            return next(context);
        }

        // A name that someone else's DNS points at us is how a foreign page would become same-origin. An address cannot be.
        if (!_hostNames.Contains(request.Host.Host) && !IPAddress.TryParse(request.Host.Host, out _))
        {
            return Refuse(context, HttpStatusCode.Forbidden, "This host name is not in the setting 'http.hostNames'.");
        }

        if (IsForeign(request))
        {
            return Refuse(context, HttpStatusCode.Forbidden, "Requests from other origins are refused.");
        }

        return string.IsNullOrEmpty(settings.Http.Password) ? next(context) : LogInAsync(context);
    }

    private async Task LogInAsync(HttpContext context)
    {
        // A browser first asks with no login at all, which is no guess.
        var login = BasicLogin(context.Request);
        var isRight = Credentials.Admit(settings.Http, login.ElementAtOrDefault(0), login.ElementAtOrDefault(1));
        if (login.Length > 0 && !await _logins.WaitTurnAsync(context.Connection.RemoteIpAddress, isRight))
        {
            context.Response.Headers.RetryAfter = "10";
            await Refuse(
                context, HttpStatusCode.TooManyRequests, "Too many wrong logins have come from this address. Try again.");
        }
        else if (!isRight)
        {
            context.Response.Headers.WWWAuthenticate = "Basic realm=\"ThermoMonitor\", charset=\"UTF-8\"";
            await Refuse(context, HttpStatusCode.Unauthorized, "A user name and password are needed.");
        }
        else
        {
            await next(context);
        }
    }

    // The scheme is not compared, since a proxy in front may have ended TLS.
    private static bool IsForeign(HttpRequest request) =>
        (request.Headers.Origin.ToString() is { Length: > 0 } origin
            && !origin.EndsWith($"://{request.Host.Value}", StringComparison.OrdinalIgnoreCase))
        || (request.Headers["Sec-Fetch-Site"].ToString() is "cross-site" or "same-site" && request.Path != "/");

    private static string[] BasicLogin(HttpRequest request)
    {
        Span<byte> login = stackalloc byte[1024];
        return AuthenticationHeaderValue.TryParse(request.Headers.Authorization, out var header)
            && header.Scheme.Equals("Basic", StringComparison.OrdinalIgnoreCase)
            && Convert.TryFromBase64String(header.Parameter ?? "", login, out var length)
            ? Encoding.UTF8.GetString(login[..length]).Split(':', 2)
            : [];
    }

    private static Task Refuse(HttpContext context, HttpStatusCode status, string why) =>
        Results.Text(why, statusCode: (int)status).ExecuteAsync(context);
}
