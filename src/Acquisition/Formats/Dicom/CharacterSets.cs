using System.Text;
using System.Text.Unicode;
using ThermoMonitor.Acquisition.Core.Tables;

namespace ThermoMonitor.Acquisition.Formats.Dicom;

/// <summary>The character sets of PS3.3 C.12.1.1.2 that are not Western and need no escape sequences.</summary>
internal static class CharacterSets
{
    private static readonly Dictionary<string, int> CodePages = new()
    {
        ["101"] = 28592,
        ["109"] = 28593,
        ["110"] = 28594,
        ["144"] = 28595,
        ["127"] = 28596,
        ["126"] = 28597,
        ["138"] = 28598,
        ["148"] = 28599,
        ["166"] = 874,
        ["13"] = 932,
        ["GB18030"] = 54936,
        ["GBK"] = 936,
    };

    /// <param name="term">Such as "ISO_IR 144".</param>
    public static Encoding? Named(string? term) => CodePages.TryGetValue((term ?? "").Split(' ')[^1], out var codePage)
        ? CodePagesEncodingProvider.Instance.GetEncoding(codePage)
        : null;

    /// <summary>Text that is valid UTF-8 is taken as that, since tools rewrite names and leave the declaration.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes, Encoding? declared) =>
        declared is null || Utf8.IsValid(bytes) ? TextDecoding.Decode(bytes) : declared.GetString(bytes);
}
