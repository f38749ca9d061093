using System.CommandLine;
using ThermoMonitor.Daemon.Analysis;
using ThermoMonitor.Daemon.CommandLine;
using ThermoMonitor.Daemon.History;
using ThermoMonitor.Daemon.Replaying;
using ThermoMonitor.Daemon.Serving;

var root = new RootCommand("Turns an MR scanner into a live, absolute thermometer. Research software, not a medical device.")
{
    DemoCommand.Create(),
    ServeCommand.Create(),
    SessionsCommand.Create(),
    ReplayCommand.Create(),
    AnalyzeCommand.Create(),
};

return await ExitCodes.RunAsync(root, args);
