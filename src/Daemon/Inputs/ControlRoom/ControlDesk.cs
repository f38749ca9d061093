using System.Collections.Concurrent;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text.Json;
using ThermoMonitor.Acquisition;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Daemon.Common.Mqtt;
using ThermoMonitor.Daemon.Sessions;
using ThermoMonitor.Daemon.Settings;

namespace ThermoMonitor.Daemon.Inputs.ControlRoom;

/// <summary>Why a request was turned down, with nothing changed.</summary>
internal sealed record Refusal(HttpStatusCode Status, string Reason);

/// <summary>Checks and carries out the control room's requests, the same for MQTT and HTTP.</summary>
internal sealed class ControlDesk(ScannerRegistry scanners, MonitorSettings settings, TimeProvider time)
{
    // One for each kind of request, so that a flood of probe values keeps nobody from changing a limit.
    private readonly ConditionalWeakTable<MonitoredScanner, ConcurrentDictionary<string, RequestBudget>> _budgets = [];

    public Refusal? Take(string scannerName, string request, byte[] payload, string by)
    {
        if (request is Requests.SetLimits or Requests.EndExam && !settings.RemoteChanges)
        {
            return new(HttpStatusCode.Forbidden, "This site has switched remote changes off ('remoteChanges').");
        }

        if ((request == Requests.SetLimits ? scanners.FindOrExpect(scannerName) : scanners.Find(scannerName)) is not { } scanner)
        {
            return new(HttpStatusCode.NotFound, "There is no such scanner. Use its name as it stands in the topics.");
        }

        if (!_budgets.GetOrCreateValue(scanner).GetOrAdd(request, _ => new(time)).TrySpend())
        {
            return new(HttpStatusCode.TooManyRequests, $"Too many requests. Send at most {RequestBudget.PerSecond} a second.");
        }

        try
        {
            // An empty payload is how a retained message is deleted, and must never pass for a request.
            var json = JsonElement.Parse(payload.Length <= Topics.MaxRequestBytes ? payload : []);
            CarryOut(scanner, request, json.ValueKind == JsonValueKind.Object ? json : throw new JsonException(), by);
            return null;
        }
        catch (InputException error)
        {
            return new(HttpStatusCode.BadRequest, TypedText.OneLine(error.Message));
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return new(HttpStatusCode.BadRequest, $"Send a JSON object in UTF-8, of at most {Topics.MaxRequestBytes} bytes.");
        }
    }

    private static void CarryOut(MonitoredScanner scanner, string request, JsonElement json, string by)
    {
        switch (request)
        {
            case Requests.SetLimits:
                scanner.Change(json, by);
                break;
            case Requests.EndExam:
                scanner.EndExam(by);
                break;
            default:
                scanner.Note((request == Requests.Probe ? EventInput.Probe(json) : EventInput.Mark(json)) with { By = by });
                break;
        }
    }
}
