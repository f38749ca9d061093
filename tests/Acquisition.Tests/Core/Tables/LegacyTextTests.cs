using System.Text;
using ThermoMonitor.Acquisition.Core.Tables;

namespace ThermoMonitor.Acquisition.Tests.Core.Tables;

public sealed class LegacyTextTests
{
    [Theory]
    [InlineData(1251, "Таламус слева", true)]
    [InlineData(1253, "Θάλαμος", true)]
    [InlineData(1255, "תלמוס", true)]
    [InlineData(936, "丘脑", true)]
    [InlineData(932, "ファントム", true)]
    [InlineData(949, "시상", true)]
    [InlineData(1252, "Größe, créée, ação, päällä: 37 °C ± 0,5 µs ––––– “Zoë”", false)]
    public void Another_alphabet_is_told_from_Western_accents(int codePage, string text, bool isMisread) => Assert.Equal(
        isMisread,
        LegacyText.FindMisread(
            TextDecoding.Decode(CodePagesEncodingProvider.Instance.GetEncoding(codePage)!.GetBytes(text))) is not null);
}
