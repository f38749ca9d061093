using System.Numerics;
using ThermoMonitor.Acquisition.Core;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Acquisition.Formats.Mrd;

/// <summary>Turns the acquisition headers of one session, from a stream or from HDF5, into readouts yet to be filled.</summary>
internal sealed class AcquisitionDecoder(MrdHeader header)
{
    // An imaging readout lasts milliseconds; no singlet is resolved in less than this.
    private const double ShortestFidS = 0.04;

    private readonly ScannerClock _clock = new(header.Session.Scan.RepetitionTimeS ?? AssumedTimes.RepetitionTimeS);

    /// <summary>True once neither the stamps nor the header have given the time of a readout.</summary>
    public bool HasAssumedTimes => _clock.HasStepped && header.Session.Scan.RepetitionTimeS is null;

    /// <summary>The readout, or null for an acquisition that is skipped.</summary>
    public Readout? Begin(in AcquisitionHeader acquisition)
    {
        if (KindOf(acquisition) is not { } kind)
        {
            return null;
        }

        InputLimits.CheckShape(acquisition.ActiveChannels, acquisition.Samples);
        var points = acquisition.Samples - acquisition.DiscardPre - acquisition.DiscardPost;
        if (points < 1)
        {
            throw new InputException(
                $"An acquisition discards {acquisition.DiscardPre} + {acquisition.DiscardPost} of its {acquisition.Samples} "
                + "samples, which leaves none. Check the sender's discard_pre and discard_post.");
        }

        var dwellS = MrdUnits.Single(acquisition.SampleTimeUs) / 1e6;
        var isFid = kind.IsFid();
        if (isFid && header.HasPhaseEncoding)
        {
            RefuseSpatialEncoding(acquisition, dwellS);
        }

        InputLimits.CheckDwell(dwellS);
        var own = header.IsOwnRecording;
        var hasGain = acquisition.Has(own ? AcquisitionFlags.HasGain : AcquisitionFlags.GainSeries);
        var hasEchoTime = acquisition.Has(own ? AcquisitionFlags.HasEchoTime : AcquisitionFlags.EchoSeries);
        var hasPosition = (!own || acquisition.Has(AcquisitionFlags.HasPosition))
            && float.IsFinite(Vector3.Sum(acquisition.Position));
        return new Readout(acquisition.ActiveChannels, points, dwellS)
        {
            Kind = kind,
            TimeS = _clock.Advance(acquisition.TimeStamp, takesRepetition: isFid && !own),
            PositionMm = hasPosition ? acquisition.Position : null,
            TransmitGain = hasGain ? MrdUnits.Finite(acquisition.Gain) : header.TransmitGain,
            EchoTimeMs = hasEchoTime ? MrdUnits.Finite(acquisition.EchoTimeMs) : null,
            PointsBeforeEcho = Math.Max(0, acquisition.PointsBeforeEcho),
        };
    }

    private static void RefuseSpatialEncoding(in AcquisitionHeader acquisition, double dwellS)
    {
        if (acquisition.Samples * dwellS < ShortestFidS)
        {
            throw Unsupported.Imaging();
        }

        // Single-voxel protocols often keep an imaging matrix in the header, so that alone proves nothing.
        if (acquisition.EncodeStep1 > 0 || acquisition.EncodeStep2 > 0 || acquisition.TrajectoryDimensions > 1)
        {
            throw Unsupported.Mrsi("its readouts are spatially encoded");
        }
    }

    private static ReadoutKind? KindOf(in AcquisitionHeader acquisition) => acquisition switch
    {
        _ when acquisition.Has(AcquisitionFlags.Noise) => ReadoutKind.Noise,
        _ when acquisition.Has(AcquisitionFlags.Navigation | AcquisitionFlags.DummyScan) => null,
        _ when acquisition.Has(AcquisitionFlags.GainSeries) =>
            acquisition.Has(AcquisitionFlags.ExternalPhantom) ? ReadoutKind.ExternalGainSeries : ReadoutKind.GainSeries,
        _ when acquisition.Has(AcquisitionFlags.EchoSeries) => ReadoutKind.EchoSeries,
        _ when acquisition.Has(AcquisitionFlags.WaterReference) => ReadoutKind.WaterReference,
        _ when acquisition.Has(AcquisitionFlags.PhaseCorrection) => ReadoutKind.Navigator,
        _ => ReadoutKind.Transient,
    };
}
