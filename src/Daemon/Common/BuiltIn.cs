namespace ThermoMonitor.Daemon.Common;

/// <summary>The files that are built into the program, so that it runs from anywhere and offline.</summary>
internal static class BuiltIn
{
    public static Stream? Open(string name) => typeof(BuiltIn).Assembly.GetManifestResourceStream(name);

    public static string Text(string name)
    {
        using var reader = new StreamReader(Open(name) ?? throw new InvalidOperationException($"{name} is not built in."));
        return reader.ReadToEnd();
    }
}
