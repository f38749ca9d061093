using System.CommandLine;
using ThermoMonitor.Daemon.Analysis;
using ThermoMonitor.Daemon.Bounds;
using ThermoMonitor.Daemon.Calibrations;
using ThermoMonitor.Daemon.CommandLine;
using ThermoMonitor.Daemon.Dynamic;
using ThermoMonitor.Daemon.History;
using ThermoMonitor.Daemon.Precision;
using ThermoMonitor.Daemon.Quantification;
using ThermoMonitor.Daemon.Replaying;
using ThermoMonitor.Daemon.Serving;
using ThermoMonitor.Daemon.Simulation;

var root = new RootCommand("Turns an MR scanner into a live, absolute thermometer. Research software, not a medical device.")
{
    DemoCommand.Create(),
    ServeCommand.Create(),
    SessionsCommand.Create(),
    ReplayCommand.Create(),
    AnalyzeCommand.Create(),
    SimulateCommand.Create(),
    PrecisionCommand.Create(),
    CalibrateCommand.Create(),
    DynamicCommand.Create(),
    BoundsCommand.Create(),
    SensitivityCommand.Create(),
    QuantifyCommand.Create(),
};

return await ExitCodes.RunAsync(root, args);
