namespace ThermoMonitor.Acquisition.Recordings;

/// <summary>Puts the file's name in front of a reader's errors, so that readers need speak only of cause and remedy.</summary>
internal static class Blame
{
    private const string Named = "file";

    public static T On<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException error) when (!error.Data.Contains(Named))
        {
            throw Error(path, error.Message, error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Error(path, $"It cannot be read: {error.Message} Check the path and its permissions.", error);
        }
    }

    /// <summary>The same for errors that come only when a lazy sequence is enumerated.</summary>
    public static IEnumerable<T> OnEach<T>(string path, IEnumerable<T> items)
    {
        using var enumerator = On(path, items.GetEnumerator);
        Func<bool> moveNext = enumerator.MoveNext;
        while (On(path, moveNext))
        {
            yield return enumerator.Current;
        }
    }

    public static InputException Error(string path, string causeAndRemedy, Exception? inner = null) =>
        new($"{path}: {causeAndRemedy}", inner) { Data = { [Named] = path } };
}
