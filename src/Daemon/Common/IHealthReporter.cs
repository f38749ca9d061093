namespace ThermoMonitor.Daemon.Common;

/// <summary>A part of the daemon that can fail while monitoring goes on.</summary>
internal interface IHealthReporter
{
    /// <summary>A code for what is wrong, if anything is. Anyone may read it, so it holds no detail.</summary>
    string? Ailment { get; }
}
