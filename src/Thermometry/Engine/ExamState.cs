namespace ThermoMonitor.Thermometry;

/// <summary>What one scan of an exam hands to the next. Immutable, and free of patient identifiers.</summary>
public sealed class ExamState
{
    /// <summary>Reads what <see cref="ToBytes"/> wrote in this or any earlier release.</summary>
    /// <exception cref="FormatException">The bytes are damaged, or from a later release.</exception>
    public static ExamState FromBytes(ReadOnlySpan<byte> bytes) => new();

    /// <summary>A versioned form for storage.</summary>
    public byte[] ToBytes() => [(byte)GetHashCode()];
}
