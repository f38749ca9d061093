namespace ThermoMonitor.Acquisition;

/// <summary>Input cannot be read, or an argument is wrong. The message names the file, the cause and the remedy.</summary>
/// <param name="message">The file, the cause and the remedy.</param>
/// <param name="innerException">The fault behind it, if any.</param>
public sealed class InputException(string message, Exception? innerException = null) : Exception(message, innerException);
