using System.Text;
using System.Text.Unicode;
using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Acquisition.Core.Tables;

/// <summary>The one place where bytes that a person or a console saved become text.</summary>
internal static class TextDecoding
{
    /// <summary>
    /// Raised for a file that was read, but perhaps in the wrong code page. Its numbers are right all the same.
    /// </summary>
    public static event Action<Notice>? Doubted;

    /// <summary>Reads a table or settings file. Its errors name the file.</summary>
    public static string ReadFile(string path)
    {
        if (!File.Exists(path))
        {
            throw new InputException(
                $"{path}: {(Directory.Exists(path) ? "This is a folder" : "No such file")}. Check the path.");
        }

        return FileErrors.Naming(path, () =>
        {
            using var file = File.OpenRead(path);
            using var content = new MemoryStream();
            var chunk = new byte[16 << 10];

            // Counted as it comes, since a pipe has no length.
            for (int count; (count = file.Read(chunk)) > 0;)
            {
                InputLimits.CheckSize("A text file", file.CanSeek ? file.Length : content.Length + count, InputLimits.TableBytes);
                content.Write(chunk, 0, count);
            }

            var bytes = content.GetBuffer().AsSpan(0, (int)content.Length);
            var text = Decode(bytes);
            if (!Utf8.IsValid(bytes) && LegacyText.FindMisread(text) is { } word)
            {
                var line = text.AsSpan(0, word.Index).Count('\n') + 1;
                Doubted?.Invoke(new(
                    "code-page",
                    $"{path}: Line {line}: '{word.Value}' seems garbled. The file is not Unicode and was read as Windows-1252, "
                    + "which is the wrong encoding (code page) for other alphabets. Save it as UTF-8."));
            }

            return text;
        });
    }

    /// <summary>
    /// Follows a byte-order mark; without one, takes UTF-16 or UTF-8 if the bytes are that, and else Windows-1252.
    /// </summary>
    public static string Decode(ReadOnlySpan<byte> bytes) => (bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32.GetString(bytes),
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode.GetString(bytes),
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode.GetString(bytes),
        [0xEF, 0xBB, 0xBF, .. var rest] => Decode8Bit(rest),
        _ => Decode8Bit(bytes),
    }).TrimStart('\uFEFF');

    private static string Decode8Bit(ReadOnlySpan<byte> bytes) =>
        (Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!).GetString(bytes);
}
