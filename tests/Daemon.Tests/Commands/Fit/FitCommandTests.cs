using System.Text.Json;

namespace ThermoMonitor.Daemon.Tests.Commands.Fit;

public sealed class FitCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private static string Basis => Challenge("press3T_30ms.BASIS");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task LCModels_files_give_concentrations_and_a_report()
    {
        var json = (await Cli.RunAsync(
            "fit", Challenge("dataset21.RAW"), "--water", Challenge("dataset21.H2O"), "--basis", Basis,
            "--report", _folder.File("fit.html"), "--json")).Json();

        var table = json.GetProperty("metabolites");
        foreach (var (name, mM) in new[] { ("tNAA", 13.75), ("tCr", 7.5), ("tCho", 2.5), ("Ins", 7.5), ("Glx", 13.75) })
        {
            Assert.Equal(1, table.GetProperty(name).GetProperty("concentrationMM").GetDouble() / mM, 0.08);
            Assert.InRange(table.GetProperty(name).GetProperty("crlbPercent").GetDouble(), 0.5, 6);
        }

        Assert.Equal(0.625 / 13.75, json.GetProperty("lacToNaa").GetDouble(), 0.03);
        Assert.Contains(
            "parameters-from-basis", json.GetProperty("warningCodes").EnumerateArray().Select(code => code.GetString()));
        var page = File.ReadAllText(_folder.File("fit.html"));
        Assert.All((string[])["residual", "baseline", "Lac/NAA", "<td>tNAA</td>", " ?</td>", ">Glu</text>"], part =>
            Assert.Contains(part, page));
        Assert.DoesNotContain("challenge/", page);
    }

    [Fact]
    public async Task With_no_basis_it_asks_for_what_a_RAW_file_lacks_and_then_simulates_one()
    {
        string[] fit = ["fit", Challenge("dataset11.RAW"), "--json"];
        string[] grid = ["--frequency-mhz", "123.26", "--spectral-width-hz", "4000"];

        var (bare, noEcho) = (await Cli.RunAsync(fit), await Cli.RunAsync([.. fit, .. grid]));
        var naa =
            (await Cli.RunAsync([.. fit, .. grid, "--echo-time-ms", "30"])).Json().GetProperty("metabolites").GetProperty("tNAA");

        Assert.Equal((2, 2), (bare.ExitCode, noEcho.ExitCode));
        Assert.Matches("--frequency-mhz and --spectral-width-hz", bare.Error);
        Assert.Contains("--echo-time-ms", noEcho.Error);
        Assert.Equal(1.625, naa.GetProperty("ratioToTCr").GetDouble(), 0.08);
        Assert.Equal(JsonValueKind.Null, naa.GetProperty("concentrationMM").ValueKind);
    }

    [Fact]
    public async Task Many_files_make_a_table_in_which_a_bad_one_costs_only_its_row()
    {
        var result = await Cli.RunAsync(
            "fit", Challenge("dataset1.H2O"), Challenge("dataset1.RAW"), Challenge("dataset3.RAW"), _folder.File("absent.RAW"),
            Prerequisite.SharedData("real/siemens-7t-brain-4-coils/metab.nii.gz"), "--basis", Basis, "--csv",
            _folder.File("a.csv"));

        var rows = File.ReadAllLines(_folder.File("a.csv")).Select(line => line.Split(',')).ToList();
        var mM = Array.IndexOf(rows[0], "tCr.concentrationMM");
        Assert.Equal(2, result.ExitCode);
        Assert.Equal(["status", "ok", "ok", "unreadable", "unreadable"], rows.Select(row => row[1]));
        Assert.Equal((true, false), (rows[1][mM].Length > 0, rows[2][mM].Length > 0));
        Assert.Matches("field of 123.3 MHz, 58.5 % from the scan's 297.2", result.Error);
    }

    [Fact]
    public async Task A_wrong_spectral_width_gives_no_numbers()
    {
        var result =
            await Cli.RunAsync("fit", Challenge("dataset1.RAW"), "--basis", Basis, "--spectral-width-hz", "2000", "--json");

        Assert.Equal(3, result.ExitCode);
        Assert.Equal(JsonValueKind.Null, JsonElement.Parse(result.Output).GetProperty("metabolites").ValueKind);
    }

    [Fact]
    public async Task A_scans_summary_and_report_have_the_table_that_fit_gives()
    {
        var scan = Prerequisite.SharedData("cases/injured-newborn.nii");

        var summary = (await Cli.RunAsync("analyze", scan, "--report", _folder.File("scan.html"), "--json")).Json();
        var fit = (await Cli.RunAsync("fit", scan, "--json")).Json();

        // The case is 3.1 parts of lactate to one of NAA and NAAG.
        Assert.Equal(3.1, summary.GetProperty("lacToNaa").GetDouble(), 0.6);
        Assert.True(JsonElement.DeepEquals(fit.GetProperty("metabolites"), summary.GetProperty("metabolites")));
        Assert.Matches("(?s)Lac/NAA.*<td>Ins</td>", File.ReadAllText(_folder.File("scan.html")));
    }

    private static string Challenge(string name) => Prerequisite.SharedData($"fitting/challenge/{name}");
}
