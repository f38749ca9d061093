using ThermoMonitor.Thermometry.Numerics;
using ThermoMonitor.Thermometry.Temperature.Tracking;

namespace ThermoMonitor.Thermometry.Temperature.Distribution;

/// <summary>
/// Judges how much of water's spread is heat and not field, from the reference peaks and from the mean's own rise.
/// </summary>
internal sealed class HeatShare
{
    // A share with a greater error says nothing; and until the peaks say otherwise, a spread is taken for heat.
    private const double VaguestSigma = 2;
    private const double PriorSigma = 0.5;

    // The peaks' shape is not quite water's, however well both are measured.
    private const double ModelSigma = 0.06;

    // The peaks overrule the mean's rise only beyond so many SDs.
    private const double SureSds = 3;

    // A shim that improves hides some of the heat's spread, but cannot be trusted to hide more than this.
    private const double MostShare = 2;

    // A share is half believed at so many SDs.
    private const double DoubtSds = 1.5;

    private readonly TrendFilter _fieldShares = new();
    private ValueWithSigma? _fieldShare;

    /// <summary>Whether the peaks show the spread to be mostly the field's.</summary>
    public bool IsMostlyField => _fieldShare is var (share, sigma) && share - sigma > PriorSigma;

    /// <summary>Where the next fit of the field's share had best begin.</summary>
    public double FieldGuess => Math.Clamp(_fieldShare?.Value ?? PriorSigma, 0, 1);

    public void Clear()
    {
        _fieldShares.Clear();
        _fieldShare = null;
    }

    /// <param name="timeS">When it was measured.</param>
    /// <param name="fieldShare">The share of the spread that the peaks have too.</param>
    /// <param name="baselineTransients">How many showed the peaks' baseline, whose error all shares have in common.</param>
    public void Add(double timeS, ValueWithSigma fieldShare, double baselineTransients)
    {
        if (fieldShare.Sigma < VaguestSigma)
        {
            _fieldShares.Add(timeS, fieldShare.Value, fieldShare.Sigma.Squared() + ModelSigma.Squared());
            var trend = _fieldShares.At(timeS);
            var common = (fieldShare.Sigma.Squared() / baselineTransients) + ModelSigma.Squared();
            _fieldShare = new(trend.Level, Math.Sqrt(trend.Variance + common));
        }
    }

    /// <summary>The factor by which water's spread in degrees must be scaled to be the heat's alone.</summary>
    /// <param name="mostByRise">
    /// The greatest factor that keeps all of the voxel on one side of its baseline temperature, as heating or cooling does.
    /// </param>
    public ValueWithSigma Scale(double mostByRise)
    {
        if (_fieldShare is not var (field, sigma))
        {
            // With nothing else to go by, the rise allows anything from no spread to this.
            var most = Math.Min(1, mostByRise);
            return new(most, most * Math.Min(PriorSigma, PriorSigma / mostByRise) / 2);
        }

        var credence = Scalars.Credence(sigma, PriorSigma);
        var heat = 1 - (field >= 0 ? field * Scalars.Credence(DoubtSds * sigma, field) : Math.Min(0, field + (SureSds * sigma)));
        var least = 1 - field - (SureSds * sigma);
        heat = Math.Clamp(Math.Min(heat, Math.Max(mostByRise.Squared(), least)), 0, MostShare);
        var upper = Math.Sqrt(Math.Min(heat + (sigma * Math.Sqrt(credence)), Math.Max(mostByRise.Squared(), heat + ModelSigma)));
        return new(Math.Sqrt(heat), upper - Math.Sqrt(heat));
    }
}
