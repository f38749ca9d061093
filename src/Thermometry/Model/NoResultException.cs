namespace ThermoMonitor.Thermometry.Model;

/// <summary>Readable data give no trustworthy result. The message names the cause and the remedy.</summary>
internal sealed class NoResultException(string message) : Exception(message);
