using ThermoMonitor.Acquisition.Formats.Mrd;

namespace ThermoMonitor.Daemon.Inputs.Mrd;

/// <summary>Lines and capitals on a square of grey pixels. It has its own letters, as a server may have no fonts.</summary>
internal sealed class Canvas(int side)
{
    /// <summary>A letter's room, in dots.</summary>
    public const int LetterWidth = 6, LineHeight = 10;

    // Each is a character, then seven rows of five dots as digits of base 32.
    private const string Letters =
        "AEHHVHHH BUHHUHHU CEHGGGHE DUHHHHHU EVGGUGGV FVGGUGGG GEHGNHHF HHHHVHHH IE44444E J72222IC KHIKOKIH LGGGGGGV "
        + "MHRLLHHH NHPPLJJH OEHHHHHE PUHHUGGG QEHHHLID RUHHUKIH SFGGE11U TV444444 UHHHHHHE VHHHHHA4 WHHHLLRH XHHA4AHH "
        + "YHHA4444 ZV1248GV 0EHJLPHE 14C4444E 2EH1248V 3U11E11U 426AIV22 5VGU11HE 668GUHHE 7V124888 8EHHEHHE 9EHHF12C "
        + ".00000CC ,0000C48 :0CC0CC0 ;0CC0C48 -000V000 +044V440 ±44V440V °CIIC000 (2488842 )8422248 /11248GG %PP248JJ "
        + "'4480000 ?EH12404";

    private static readonly Dictionary<char, int[]> Glyphs = Letters.Split(' ').ToDictionary(
        letter => letter[0], letter => letter[1..].Select(digit => digit <= '9' ? digit - '0' : digit - 'A' + 10).ToArray());

    public ushort[] Pixels { get; } = new ushort[side * side];

    public void Text(int x, int y, string text, int scale)
    {
        foreach (var (place, letter) in text.ToUpperInvariant().Index().Where(each => each.Item != ' '))
        {
            foreach (var (row, dots) in Glyphs.GetValueOrDefault(letter, Glyphs['?']).Index())
            {
                foreach (var column in Enumerable.Range(0, 5).Where(column => (dots & (16 >> column)) != 0))
                {
                    Square(x + (scale * ((LetterWidth * place) + column)), y + (scale * row), scale, MrdImage.White);
                }
            }
        }
    }

    public void Line((int X, int Y) from, (int X, int Y) to, int thickness, ushort grey)
    {
        var steps = Math.Max(1, Math.Max(Math.Abs(to.X - from.X), Math.Abs(to.Y - from.Y)));
        for (var i = 0; i <= steps; i++)
        {
            Square(from.X + ((to.X - from.X) * i / steps), from.Y + ((to.Y - from.Y) * i / steps), thickness, grey);
        }
    }

    private void Square(int left, int top, int size, ushort grey)
    {
        for (var y = Math.Max(top, 0); y < Math.Min(top + size, side); y++)
        {
            for (var x = Math.Max(left, 0); x < Math.Min(left + size, side); x++)
            {
                Pixels[(y * side) + x] = grey;
            }
        }
    }
}
