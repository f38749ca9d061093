using System.CommandLine;
using ThermoMonitor.Daemon.CommandLine;

var root = new RootCommand("Turns an MR scanner into a live, absolute thermometer. Research software, not a medical device.")
{
};

return await ExitCodes.RunAsync(root, args);
