using System.Numerics;
using ThermoMonitor.Thermometry;
using ThermoMonitor.Thermometry.Numerics;

namespace ThermoMonitor.Acquisition.Simulation;

/// <summary>The noise-free signal of a scenario's voxel.</summary>
internal sealed class SimulatedVoxel(Scenario scenario)
{
    private const double BodyC = 37;
    private const double WaterPpmPerC = 0.01;
    private const double Kelvin = 273.15;

    private static readonly Metabolite[] Metabolites = Enum.GetValues<Metabolite>();
    private static readonly (double Ppm, double Amplitude)[] Baseline =
        [(0.9, 1.2), (1.4, 0.8), (1.7, 0.6), (2.05, 1.5), (2.3, 1.0), (3.0, 0.5), (3.25, 0.3), (3.8, 1.2)];

    // The lines of fat beside methylene's own, olefinic and glycerol among them (Hamilton 2011).
    private static readonly (double Ppm, double Amplitude)[] Fat =
        [(0.9, 0.126), (1.3, 1), (2.1, 0.17), (2.75, 0.009), (4.2, 0.056), (5.3, 0.067)];

    private readonly Complex[] _fid = new Complex[scenario.Points];
    private readonly VoxelCells? _cells =
        scenario is { Spot: null, SingletsDieAtC: null } && scenario.ShimHzPerMm == default ? null : new(scenario);

    /// <summary>The SD of one real component that gives the scenario's bound (Dong, Eq. 2b).</summary>
    public double NoiseSd
    {
        get
        {
            var alpha = Math.PI * scenario.LinewidthHz / scenario.SpectralWidthHz;
            var hzPerUnit = alpha * scenario.SpectralWidthHz * Math.Sqrt(2 * alpha) / Math.PI;
            var information = Metabolites.Sum(
                m => Math.Pow(scenario.Amplitudes[m] * scenario.FrequencyMHz / (hzPerUnit * Line(m).SlopeCPerPpm), 2));
            return scenario.BoundC * Math.Sqrt(information);
        }
    }

    /// <summary>The FID in a buffer that the next call reuses.</summary>
    public Complex[] Excite(double temperatureC, double fieldHz, double water, bool singlets, Disturbance disturbance)
    {
        Array.Clear(_fid);
        var mhz = scenario.FrequencyMHz;
        var baseHz = fieldHz + disturbance.ShiftHz + (scenario.CarrierOffsetPpm * mhz);
        var waterHz = baseHz + ((temperatureC - BodyC) * WaterPpmPerC * mhz);
        var widthHz = scenario.LinewidthHz + disturbance.BroadeningHz;
        var pullHz = water < scenario.WaterAmplitude && singlets ? scenario.ResidualOffsetHz : 0;
        _cells?.Excite(temperatureC, disturbance.ShimScale, Magnetisation);
        AddLine(
            Complex.FromPolarCoordinates(water * disturbance.WaterScale, disturbance.WaterPhaseRad),
            waterHz + pullHz,
            widthHz + scenario.WaterExcessWidthHz,
            _cells?.Water);
        foreach (var (ppm, amplitude) in Fat)
        {
            AddLine(amplitude * scenario.FatAmplitude, baseHz + ((4.68 - ppm) * mhz), widthHz + (0.1 * mhz), _cells?.Singlets);
        }

        if (singlets && scenario.HasSinglets)
        {
            foreach (var m in Metabolites)
            {
                var shiftPpm = Line(m).WaterShiftPpm(temperatureC + scenario.OffsetsC[m]);
                AddLine(scenario.Amplitudes[m] * disturbance.Scale[m], waterHz + (shiftPpm * mhz), widthHz, _cells?.Singlets);
            }

            foreach (var (ppm, amplitude) in Baseline)
            {
                AddLine(amplitude * scenario.Macromolecules, baseHz + ((4.68 - ppm) * mhz), 0.25 * mhz);
            }

            AddLine(disturbance.LipidAmplitude, baseHz + ((4.68 - 1.3) * mhz), 0.2 * mhz);
        }

        Shape(disturbance.Gain * Magnetisation(temperatureC));
        return _fid;
    }

    private static CalibrationLine Line(Metabolite metabolite) => Calibration.Zhu2008[metabolite]!;

    private double TimeS(int point) => (point - scenario.PointsBeforeEcho) / scenario.SpectralWidthHz;

    private void AddLine(Complex amplitude, double hz, double widthHz, ComplexSignal? shape = null)
    {
        if (amplitude == Complex.Zero)
        {
            return;
        }

        Complex Shaped(Complex value, int n) => shape is null ? value : value * shape[n];
        var (decay, omega) = (Math.PI * widthHz, 2 * Math.PI * hz);
        for (var n = 0; n < scenario.PointsBeforeEcho; n++)
        {
            _fid[n] += Shaped(amplitude * Complex.Exp(new Complex(decay, omega) * TimeS(n)), n);
        }

        var step = Complex.Exp(new Complex(-decay, omega) / scenario.SpectralWidthHz);
        for (var n = scenario.PointsBeforeEcho; n < _fid.Length; n++, amplitude *= step)
        {
            _fid[n] += Shaped(amplitude, n);
        }
    }

    // The field is the same for every line, so its faults multiply the whole signal.
    private void Shape(double gain)
    {
        const double EddyS = 0.04;
        const double RingS = 0.08;
        var gaussian = Math.Pow(Math.PI * scenario.GaussianWidthHz, 2) / (4 * Math.Log(2));
        var ringHz = 2.63 * scenario.FrequencyMHz;
        var plain = gaussian == 0 && scenario.EddyCurrentHz == 0 && scenario.VibrationRad == 0;
        for (var n = 0; n < _fid.Length; n++)
        {
            var t = TimeS(n);
            _fid[n] *= plain ? gain : Complex.FromPolarCoordinates(
                gain * Math.Exp(-gaussian * t * t),
                (2 * Math.PI * scenario.EddyCurrentHz * EddyS * (1 - Math.Exp(-t / EddyS)))
                    + (scenario.VibrationRad * Math.Exp(-t / RingS) * Math.Sin(2 * Math.PI * ringHz * t)));
        }
    }

    private double Magnetisation(double temperatureC)
    {
        if (scenario.SignalLossPerC is { } loss)
        {
            return Math.Exp(-loss * (temperatureC - BodyC));
        }

        double Recovered(double c) => 1 - Math.Exp(-scenario.RepetitionTimeS / (1.2 * (1 + (0.013 * (c - BodyC)))));
        return scenario.LosesMagnetisation
            ? (BodyC + Kelvin) / (temperatureC + Kelvin) * Recovered(temperatureC) / Recovered(BodyC)
            : 1;
    }
}
