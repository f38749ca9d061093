namespace ThermoMonitor.Daemon.Sessions;

/// <summary>The connection that feeds a session, for deciding what another scan under the same name means.</summary>
/// <param name="Peer">The sender's address.</param>
/// <param name="HasBacklog">Whether it has data yet to be worked off, as against waiting for the scanner.</param>
/// <param name="Supersede">Ends it, because its scanner has connected anew.</param>
internal sealed record ScannerLink(string Peer, Func<bool> HasBacklog, Action Supersede);
