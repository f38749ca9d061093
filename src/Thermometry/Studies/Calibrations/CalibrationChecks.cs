namespace ThermoMonitor.Thermometry.Studies.Calibrations;

/// <summary>What a site's own calibration is held against.</summary>
internal static class CalibrationChecks
{
    private const double BodyC = 37;

    /// <summary>Published slopes lie between 70 and 110 °C/ppm, and ions and protein move the line by a few degrees.</summary>
    public static bool IsPlausibleFor(this CalibrationLine line, Metabolite metabolite) =>
        line.SlopeCPerPpm is >= 50 and <= 200
        && Math.Abs(line.TemperatureC(Calibration.Zhu2008[metabolite]!.WaterShiftPpm(BodyC)) - BodyC) <= 20;
}
