namespace ThermoMonitor.Thermometry.Temperature.Singlets;

/// <summary>
/// How far each reference reads from the others in this subject: the paper's equalised intercepts, learned live. With the
/// offsets removed, the mean stays put when weights change or a reference comes or goes. Their zero is the weighted mean
/// of the references seen at the start, so with steady weights the result is the paper's, unaltered.
/// </summary>
internal sealed class ReferenceOffsets
{
    private const int Settling = 16;
    private const double Memory = 200;

    // A reference that was seen no more often than this may never have been there.
    private const double PassingSightings = 2;

    private readonly double[] _levels;
    private readonly double[] _counts;
    private readonly double[] _zeroWeights;
    private int _updates;

    /// <param name="peaks">How many references there are.</param>
    /// <param name="carried">What <see cref="ToCarry"/> gave, perhaps when the table of peaks was shorter.</param>
    public ReferenceOffsets(int peaks, double[]? carried = null)
    {
        (_levels, _counts, _zeroWeights) = (new double[peaks], new double[peaks], new double[peaks]);
        if (carried?.Length / 3 is { } known && known <= peaks)
        {
            carried.AsSpan(0, known).CopyTo(_levels);
            carried.AsSpan(known, known).CopyTo(_counts);
            carried.AsSpan(2 * known).CopyTo(_zeroWeights);
            _updates = Settling;
        }
    }

    public double this[int singlet]
    {
        get
        {
            double zero = 0, total = double.Epsilon;
            for (var k = 0; k < _levels.Length; k++)
            {
                (zero, total) = (zero + (_zeroWeights[k] * _levels[k]), total + _zeroWeights[k]);
            }

            return _levels[singlet] - (zero / total);
        }
    }

    public double Count(int singlet) => _counts[singlet];

    /// <summary>The state for the exam's next scan, once it is worth more than a fresh start.</summary>
    public double[]? ToCarry() => _updates >= Settling ? [.. _levels, .. _counts, .. _zeroWeights] : null;

    /// <summary>The calibration's slopes differ, so offsets change with temperature.</summary>
    public void Forget(double share)
    {
        for (var k = 0; k < _levels.Length; k++)
        {
            _counts[k] = Math.Min(_counts[k], Math.Max(4, _counts[k] * (1 - share)));
        }
    }

    /// <summary>Learns from one transient; a weight of zero marks an absent reference.</summary>
    public void Add(ReadOnlySpan<double> temperaturesC, ReadOnlySpan<double> weights)
    {
        // A newcomer has no say in the level until its own offset is known.
        double level = 0, total = 0;
        for (var k = 0; k < _levels.Length; k++)
        {
            var say = weights[k] * ((_counts[k] / (_counts[k] + 1)) + 1e-9);
            (level, total) = (level + (say * (temperaturesC[k] - _levels[k])), total + say);
        }

        for (var k = 0; k < _levels.Length; k++)
        {
            if (weights[k] > 0)
            {
                _counts[k] = Math.Min(_counts[k] + 1, Memory);
                _levels[k] += (temperaturesC[k] - (level / total) - _levels[k]) / _counts[k];
            }

            // While settling, the zero follows the weights of a full set; a reference that drops out keeps its share.
            if (_updates < Settling && !HasLost(weights))
            {
                _zeroWeights[k] += (weights[k] - _zeroWeights[k]) * 2 / (_updates + 2);
            }
        }

        _updates++;
    }

    private bool HasLost(ReadOnlySpan<double> weights)
    {
        var lost = false;
        for (var k = 0; k < weights.Length; k++)
        {
            lost |= weights[k] == 0 && _counts[k] > PassingSightings;
        }

        return lost;
    }
}
