using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json;

namespace ThermoMonitor.Benchmarks;

/// <summary>The NumPy and SciPy pipeline that speed is measured against.</summary>
internal static class Baseline
{
    private const string Script = "../shared/tools/baseline.py";

    public static async Task<double?> MedianMsAsync()
    {
        var start = new ProcessStartInfo("/usr/bin/python3", [Script])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // These would hold OpenBLAS to older, slower kernels, and flatter us.
        start.Environment.Remove("OPENBLAS_CORETYPE");
        start.Environment.Remove("OPENBLAS_L2_SIZE");
        try
        {
            using var python = Process.Start(start)!;
            var medianMs = JsonElement.Parse(await python.StandardOutput.ReadToEndAsync()).GetProperty("medianMs").GetDouble();
            Figure.Print("Baseline, 32 x 4096, median", $"{medianMs:F2} ms");
            return medianMs;
        }
        catch (Exception error) when (error is Win32Exception or JsonException)
        {
            Figure.Print("Baseline", $"not run: it needs {Script}, python3-scipy and libopenblas0-pthread");
            return null;
        }
    }
}
