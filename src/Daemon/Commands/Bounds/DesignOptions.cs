using System.CommandLine;
using System.Text.Json.Serialization;
using ThermoMonitor.Acquisition;
using ThermoMonitor.Daemon.Commands.CommandLine;
using ThermoMonitor.Daemon.Common;
using ThermoMonitor.Thermometry.Studies.Bounds;
using static ThermoMonitor.Daemon.Commands.CommandLine.NumberOptions;

namespace ThermoMonitor.Daemon.Commands.Bounds;

/// <summary>Tal's two experiments.</summary>
internal enum BoundsModel
{
    [JsonStringEnumMemberName("multi-echo")]
    MultiEcho,

    [JsonStringEnumMemberName("block")]
    Block,
}

/// <summary>The parameters of Tal's paper, as options.</summary>
internal sealed class DesignOptions
{
    private const string Pair = "X|A,B";

    private readonly Option<BoundsModel?> _model = Choice.Option<BoundsModel>("--model", "The experiment. [default: multi-echo]");
    private readonly Option<double?> _distance = One(
        "--distance", "D", "The peaks' separation over √2 FWHM. [default: 1]", 0, 1000);
    private readonly Option<double?> _fwhm = One("--fwhm", "HZ", "The width of both peaks. [default: 8]", 1e-3, 1e5);
    private readonly Option<int?> _points = Count("--points", "Points in a spectrum. [default: 64]", 6, 65_536);
    private readonly Option<double?> _width = One("--spectral-width", "HZ", "The span of a spectrum. [default: 64]", 1e-3, 1e6);
    private readonly Option<double?> _noise = One("--noise", "SD", "The noise of one point. [default: 1]", 1e-6, 1e9);
    private readonly Option<double[]?> _amplitude = List("--amplitude", Pair, "The peaks' heights. [default: 1]", 1e-6, 1e9);
    private readonly Option<double[]?> _echoTimes = List(
        "--echo-times", "MS,MS,...", "multi-echo. [default: 0,50,...,350]", 0, 1e5);
    private readonly Option<double[]?> _t2 = List("--t2", Pair, "multi-echo: T2 in ms. [default: 100]", 1, 1e5);
    private readonly Option<int?> _transients = Count("--transients", "block: the number of spectra. [default: 60]", 1, 20_000);
    private readonly Option<double?> _tr = One("--tr", "S", "block: the time between spectra. [default: 2]", 1e-3, 3600);
    private readonly Option<double?> _on = One("--on", "S", "block: when the stimulus begins. [default: 30]", 0, 1e6);
    private readonly Option<double?> _off = One("--off", "S", "block: when it ends. [default: 90]", 0, 1e6);
    private readonly Option<double[]?> _delta = List("--delta", Pair, "block: the fractional change. [default: 0.1]", -0.99, 100);
    private readonly Option<double[]?> _k = List("--k", Pair, "block: the time constant in s. [default: 2]", 1e-3, 1e5);

    /// <summary>Adds the options to the command.</summary>
    public DesignOptions(Command command)
    {
        Option[] common = [_model, _distance, _fwhm, _points, _width, _noise, _amplitude];
        Array.ForEach([.. common, .. MultiEchoOnly, .. BlockOnly], command.Add);
    }

    private Option[] MultiEchoOnly => [_echoTimes, _t2];

    private Option[] BlockOnly => [_transients, _tr, _on, _off, _delta, _k];

    public TwoPeakDesign Load(ParseResult parsed)
    {
        var model = parsed.GetValue(_model) ?? BoundsModel.MultiEcho;
        var foreign = model == BoundsModel.Block ? MultiEchoOnly : BlockOnly;
        if (Array.Find(foreign, option => parsed.GetResult(option) is not null) is { } stray)
        {
            throw new InputException(
                $"{stray.Name} does not apply to the {model.Name()} model. Leave it out, or change --model.");
        }

        PeakPair? Both(Option<double[]?> option) => parsed.GetList(option) switch
        {
            null => null,
            [var both] => new PeakPair(both, both),
            [var a, var b] => new PeakPair(a, b),
            _ => throw new InputException($"{option.Name} takes one number for both peaks, or two with a comma between them."),
        };

        var paper = new TwoPeakDesign();
        var design = new TwoPeakDesign
        {
            IsBlock = model == BoundsModel.Block,
            Distance = parsed.GetValue(_distance) ?? paper.Distance,
            FwhmHz = parsed.GetValue(_fwhm) ?? paper.FwhmHz,
            Points = parsed.GetValue(_points) ?? paper.Points,
            SpectralWidthHz = parsed.GetValue(_width) ?? paper.SpectralWidthHz,
            NoiseSd = parsed.GetValue(_noise) ?? paper.NoiseSd,
            Amplitude = Both(_amplitude) ?? paper.Amplitude,
            EchoTimesMs = parsed.GetList(_echoTimes) ?? paper.EchoTimesMs,
            T2Ms = Both(_t2) ?? paper.T2Ms,
            Transients = parsed.GetValue(_transients) ?? paper.Transients,
            RepetitionTimeS = parsed.GetValue(_tr) ?? paper.RepetitionTimeS,
            OnS = parsed.GetValue(_on) ?? paper.OnS,
            OffS = parsed.GetValue(_off) ?? paper.OffS,
            Delta = Both(_delta) ?? paper.Delta,
            KS = Both(_k) ?? paper.KS,
        };
        return design.OffS > design.OnS ? design : throw new InputException("--off must be later than --on.");
    }
}
