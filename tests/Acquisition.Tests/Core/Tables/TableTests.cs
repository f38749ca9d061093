using System.Text;
using ThermoMonitor.Acquisition.Core.Tables;
using ThermoMonitor.Acquisition.Tests.Fixtures;

namespace ThermoMonitor.Acquisition.Tests.Core.Tables;

public sealed class TableTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("gain,signal\n40,1234.5\n55,0.25\n", "utf-8")]
    [InlineData("\uFEFFGain;Signal\r\n40;1234,5\r\n55;0,25\r\n", "utf-8")]
    [InlineData("\uFEFFgain\tsignal\r\n40\t1 234,5\r\n55\t,25", "utf-16")]
    [InlineData("Série d'été;;\n\n SIGNAL (a.u.) ; gain;note\n;;\n1.234,5;40;é\n\n0,25;55\n", "latin1")]
    [InlineData("sep=,\r\"gain\",\"signal\"\r# typed by hand\r40,\"1,234.5\",\r55,2.5E-1,\r", "utf-8")]
    [InlineData("```csv\ngain,signal\n-,(a.u.)\n40,1234.5\n55,0.25\n```\n", "utf-8")]
    public void A_table_as_people_save_it_reads_like_a_clean_one(string text, string encoding) =>
        Assert.Equal([1234.5, 0.25], Signals(Encoding.GetEncoding(encoding).GetBytes(text)));

    [Theory]
    [InlineData("gain,amp\n40,1", "No line names the columns")]
    [InlineData("gain,signal\n40,1\n55,1,5", "Line 3: There are more cells")]
    [InlineData("title\ngain,signal\n\n40,high", "Line 4: 'high'")]
    [InlineData("gain,signal\n40,", "is empty")]
    [InlineData("gain,signal\n40,NaN", "not a number")]
    [InlineData("gain;signal\n40;850\n55;1,234", "thousands")]
    [InlineData("gain,signal,Signal\n40,1,2", "Two columns")]
    public void An_unclear_table_is_refused_with_its_line(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Signals(Encoding.UTF8.GetBytes(text))).Message);

    [Fact]
    public void Written_text_cannot_become_a_formula_and_numbers_stay_numbers()
    {
        using var text = new StringWriter();
        new CsvWriter(text).WriteRow("=1+1", " @x", "a;-b", "say \"hi\", twice", -1.5, double.NaN, null);

        Assert.Equal("'=1+1, '@x,\"a;'-b\",\"say \"\"hi\"\", twice\",-1.5,,\n", text.ToString());
    }

    [Fact]
    public void Typed_JSON_takes_comments_and_any_case_and_suggests_the_nearest_name()
    {
        TypedJson Read(string text) =>
            TypedJson.Read(_folder.Write("a.json", Encoding.UTF8.GetBytes(text)), 1).Allow("volumeMl", "gain");

        Assert.Equal(8.5, Read("{ /* ml */ \"VOLUMEML\": \"8,5\", }").Number("volumeMl"));
        Assert.Contains("Did you mean 'volumeMl'", Assert.Throws<InputException>(() => Read("{\"volume\": 8}")).Message);
        Assert.Contains("not valid JSON", Assert.Throws<InputException>(() => Read("{\"gain\": \"\\uD800\"}")).Message);
        Assert.Contains("Update", Assert.Throws<InputException>(() => Read("{\"schemaVersion\": 2, \"new\": 1}")).Message);
    }

    private List<double> Signals(byte[] bytes)
    {
        var signal = new CsvColumn("signal");
        var table = CsvTable.Read(_folder.Write("table.csv", bytes), new CsvColumn("gain"), signal);
        return [.. table.Rows.Select(row => table.Number(row, signal))];
    }
}
