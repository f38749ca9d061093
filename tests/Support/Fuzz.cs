using System.Text;
using System.Text.RegularExpressions;

namespace ThermoMonitor.Tests.Support;

/// <summary>Feeds a parser seeded mutations of a valid input. MUTATION_TRIALS lengthens the run.</summary>
internal static partial class Fuzz
{
    private const long MostBytes = 64 << 20;

    // Thousands of times what a trial takes: it tells a hang, and is no measure of speed.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private static readonly string[] Awkward =
    [
        "0", "-1", "1", "1e-30", "1e30", "1e308", "-1e308", "1e999", "2147483647", "2147483648", "65536", "0.5", "NaN", "null",
        "true", "[]", "{}", "\"\"", "\"\\u0000\"", "\"\\ud800\"", "", "1,234",
    ];

    /// <param name="clean">The valid input, which must be accepted.</param>
    /// <param name="trials">How many mutations a usual run tries.</param>
    /// <param name="use">Parses an input, and does with it what the product would.</param>
    /// <param name="isRefusal">True for an error that tells the user the cause.</param>
    public static async Task RunAsync(byte[] clean, int trials, Action<byte[]> use, Func<Exception, bool> isRefusal)
    {
        use(clean);
        trials = int.TryParse(Environment.GetEnvironmentVariable("MUTATION_TRIALS"), out var more) ? more : trials;
        var written = clean.Index().Where(each => each.Item != 0).Select(each => each.Index).ToArray();
        var faults = new List<string>();
        for (var seed = 0; seed < trials && faults.Count < 5; seed++)
        {
            var input = Mutate(clean, written, new Random(seed));
            var trial = Task.Run(() =>
            {
                var before = GC.GetAllocatedBytesForCurrentThread();
                var error = Record.Exception(() => use(input));
                var bytes = GC.GetAllocatedBytesForCurrentThread() - before;
                var isSound = (error is null || isRefusal(error)) && bytes <= MostBytes;
                return isSound ? null : $"It took {bytes >> 20} MiB. {error}";
            });
            await ((Task)trial).WaitAsync(Patience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            Assert.True(trial.IsCompleted, $"Seed {seed} hangs.");
            faults.AddRange(await trial is { } fault ? [$"Seed {seed}: {fault}"] : []);
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    private static byte[] Mutate(byte[] clean, int[] written, Random random)
    {
        var at = random.Next(clean.Length);
        return random.Next(8) switch
        {
            0 => clean[..at],
            1 => [.. clean[..at], .. clean[Math.Clamp(at + random.Next(-40, 40), 0, clean.Length)..]],
            2 or 3 or 4 => ReplaceValue(clean, random) ?? Overwrite(clean, written, random),
            _ => Overwrite(clean, written, random),
        };
    }

    // Mostly on the header's fields, and mostly with the values that break arithmetic.
    private static byte[] Overwrite(byte[] clean, int[] written, Random random)
    {
        var bytes = clean.ToArray();
        for (var count = random.Next(1, 5); count > 0; count--)
        {
            var field =
                written[random.Next(Math.Min(written.Length, random.GetItems([40, 150, 900, 12_000, int.MaxValue], 1)[0]))];
            var at = Math.Clamp(field + random.Next(-3, 4), 0, bytes.Length - 1);
            bytes.AsSpan(at, Math.Min(bytes.Length - at, random.Next(1, 5)))
                .Fill(random.GetItems<byte>([0, 0xFF, 0x7F, 0x80, 0x39, (byte)random.Next()], 1)[0]);
        }

        return bytes;
    }

    // A value that is text becomes another. Padding keeps a binary container's offsets true where it can.
    private static byte[]? ReplaceValue(byte[] clean, Random random)
    {
        var text = Encoding.Latin1.GetString(clean);
        if (Value().Matches(text[..Math.Min(text.Length, 12_000)]) is not { Count: > 0 } values)
        {
            return null;
        }

        var value = values[random.Next(values.Count)];
        var other = Awkward[random.Next(Awkward.Length)].PadRight(value.Length);
        return Encoding.Latin1.GetBytes(text[..value.Index] + other + text[(value.Index + value.Length)..]);
    }

    [GeneratedRegex("""(?<=[ :=,>\[\t\n])(-?[0-9][0-9.]*|true|false|null|"[ -!#-~]*"(?!:))""")]
    private static partial Regex Value();
}
