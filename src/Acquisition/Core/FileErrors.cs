namespace ThermoMonitor.Acquisition.Core;

/// <summary>Puts the file's name in front of a reader's errors, so that readers need speak only of cause and remedy.</summary>
internal static class FileErrors
{
    private const string Named = "file";

    public static T Naming<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException error) when (!error.Data.Contains(Named))
        {
            throw In(path, error.Message, error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw In(path, $"It cannot be read: {error.Message} Check the path and its permissions.", error);
        }
    }

    /// <summary>The same for errors that come only when a lazy sequence is enumerated.</summary>
    public static IEnumerable<T> NamingEach<T>(string path, IEnumerable<T> items)
    {
        using var enumerator = Naming(path, items.GetEnumerator);
        Func<bool> moveNext = enumerator.MoveNext;
        while (Naming(path, moveNext))
        {
            yield return enumerator.Current;
        }
    }

    public static InputException In(string path, string causeAndRemedy, Exception? inner = null) =>
        new($"{path}: {causeAndRemedy}", inner) { Data = { [Named] = path } };
}
