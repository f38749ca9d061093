using System.Net;

namespace ThermoMonitor.Daemon.Common;

/// <summary>Tells where the scanner socket listens, which is known only once it is open.</summary>
internal sealed record ScannerEndPoint(Func<IPEndPoint> Get);
