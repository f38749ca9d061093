using System.Numerics;
using System.Text;

namespace ThermoMonitor.Acquisition.Tests.Fixtures;

/// <summary>Writes RDA and SDAT/SPAR as the consoles do.</summary>
internal static class TextExports
{
    public const string RdaHeader = """
        >>> Begin of header <<<
        PatientName: Müller^Zoë
        SeriesNumber: 4
        InstanceNumber: 1
        InstanceTime: 121513.554000
        ProtocolName: svs_se_30
        SequenceName: *svs_se
        TR: 2000.000000
        TE: 30.000000
        DwellTime: 500
        MRFrequency: 123.250000
        Nucleus: 1H
        VectorSize: 512
        CSIMatrixSize[0]: 1
        CSIMatrixSize[1]: 1
        CSIMatrixSize[2]: 1
        VOIPositionSag: 1.500000
        VOIPositionCor: -2.500000
        VOIPositionTra: 3.000000
        VOIThickness: 20.000000
        VOIPhaseFOV: 20.000000
        VOIReadoutFOV: 20.000000
        >>> End of header <<<

        """;

    public static string SparHeader(int rows) => $"""
        ! GYROSCAN spectro parameter file: a comment
        scan_id : PRESS 30
        scan_date : 2024.03.05 10:11:12
        patient_name : Müller Zoë
        samples : 512
        rows : {rows}
        synthesizer_frequency : 123250000
        sample_frequency : 2000
        nucleus : 1H
        echo_time : 30.0
        repetition_time : 2000
        averages : 1
        ap_size : 20
        lr_size : 20
        cc_size : 20
        lr_off_center : 1.5
        ap_off_center : -2.5
        cc_off_center : 3
        phase_encoding_enable : "no"

        """;

    public static TheoryData<string> Faults =>
        ["clean", "latin-1", "bom", "decimal commas", "lf", "blank values", "colons in values", "upper case", "trailing spaces"];

    /// <summary>A header as another console, locale or anonymiser leaves it.</summary>
    public static byte[] Spoil(string header, string fault)
    {
        var text = fault switch
        {
            "decimal commas" => header.Replace('.', ','),
            "blank values" =>
                header.Replace("Müller^Zoë", "").Replace("Müller Zoë", "").Replace("1H", "").Replace("121513.554000", ""),
            "colons in values" => header.Replace("svs_se_30", "svs: TE: 30").Replace("PRESS 30", "PRESS: 12:30"),
            "upper case" => header.Replace("samples", "SAMPLES").Replace("VectorSize", "VECTORSIZE"),
            "trailing spaces" => header.Replace("\n", " \n"),
            _ => header,
        };
        text = text.ReplaceLineEndings(fault == "lf" ? "\n" : "\r\n");
        return fault == "latin-1"
            ? Encoding.Latin1.GetBytes(text)
            : Encoding.UTF8.GetBytes(fault == "bom" ? $"\uFEFF{text}" : text);
    }

    public static byte[] Rda(Complex[] fid, string header = RdaHeader, string fault = "clean") =>
        [.. Spoil(header, fault), .. fid.Floats().SelectMany(value => BitConverter.GetBytes((double)value))];

    // A VAX float is an IEEE one four times as large, with its halves swapped.
    public static byte[] Sdat(params Complex[][] rows) =>
    [
        .. rows.SelectMany(row => row.Floats(conjugate: true)).Select(value => BitConverter.GetBytes(value == 0 ? 0 : 4 * value))
            .SelectMany(ieee => new[] { ieee[2], ieee[3], ieee[0], ieee[1] }),
    ];

    /// <returns>The SDAT file's path.</returns>
    public static string WritePair(this ScratchFolder folder, string stem, Complex[][] rows, Func<string, string>? edit = null)
    {
        folder.Write($"{stem}.SPAR", Spoil((edit ?? (text => text))(SparHeader(rows.Length)), "clean"));
        return folder.Write($"{stem}.SDAT", Sdat(rows));
    }
}
