using System.Numerics;
using ThermoMonitor.Acquisition.Core;
using ThermoMonitor.Acquisition.Core.Exports;
using ThermoMonitor.Acquisition.Core.Tables;

namespace ThermoMonitor.Acquisition.Formats.Twix;

/// <summary>A measurement's protocol: the sequence's "name = value" lines, and the exam's details in XProtocol text.</summary>
internal sealed class TwixProtocol
{
    private const string Sequence = "MeasYaps";
    private const string Voxel = "sSpecPara.sVoI.";

    private readonly Dictionary<string, string> _values = new(StringComparer.OrdinalIgnoreCase);
    private readonly string[] _details;

    public TwixProtocol(IReadOnlyDictionary<string, string> buffers)
    {
        _details = [.. buffers.Where(buffer => buffer.Key != Sequence).Select(buffer => buffer.Value)];
        foreach (var line in buffers.GetValueOrDefault(Sequence, "").Split('\n'))
        {
            if (line.Split('=', 2, StringSplitOptions.TrimEntries) is [var name, var value])
            {
                _values.TryAdd(name, value.StartsWith('"') ? value.Trim('"') : value.Split('#')[0].Trim());
            }
        }
    }

    /// <summary>The parts of the header that are read.</summary>
    public static IReadOnlyList<string> Buffers { get; } = ["Config", "Dicom", Sequence];

    /// <summary>Without the folder, which a site may have named anything.</summary>
    public string SequenceName => _values.GetValueOrDefault("tSequenceFileName", "").Split('\\', '/')[^1];

    /// <summary>That of the samples as stored, which are oversampled twofold.</summary>
    public double? DwellS => Number("sRXSPEC.alDwellTime[0]") / 1e9;

    /// <summary>The samples that the operator asked for, oversampled; null outside spectroscopy.</summary>
    public double? FidSamples => 2 * Number("sSpecPara.lVectorSize");

    public bool HasPhaseEncoding => Number("sKSpace.lPhaseEncodingLines") > 1 || Number("sKSpace.lPartitions") > 1;

    public double Voxels => Matrix("Read") * Matrix("Phase") * Matrix("Slice");

    /// <summary>The protocol leaves out whatever is zero.</summary>
    public Vector3? PositionMm => Number($"{Voxel}dThickness") is null ? null : new(Centre("Sag"), Centre("Cor"), Centre("Tra"));

    public SessionHeader Describe()
    {
        Unsupported.RefuseOtherNuclei(_values.GetValueOrDefault("sTXSPEC.asNucleusInfo[0].tNucleus"));

        // VB writes an underscore in UTF-7.
        var protocol = _values.GetValueOrDefault("tProtocolName")?.Replace("+AF8-", "_", StringComparison.Ordinal);
        var scan = ExportedScan.Describe(
            Number("sTXSPEC.asNucleusInfo[0].lFrequency") / 1e6,
            Number("alTR[0]") / 1000,
            Number("alTE[0]") / 1000,
            Number($"{Voxel}dThickness") * Number($"{Voxel}dPhaseFOV") * Number($"{Voxel}dReadoutFOV") / 1000,
            SequenceName,
            Detail("SequenceString"),
            protocol);
        return new SessionHeader(scan)
        {
            ProtocolName = protocol,
            DeviceKey = IdentityKeys.Digest(Detail("DeviceSerialNumber")),
            FrameKey = IdentityKeys.Digest(Detail("FrameOfReference")),
        }.WithPatient(Detail("PatientID"), Detail("tPatientName") ?? Detail("PatientName"), Detail("PatientBirthDay"));
    }

    private double? Number(string name) => TypedNumber.Parse(_values.GetValueOrDefault(name));

    private double Matrix(string axis) => Math.Max(1, Number($"sSpecPara.lFinalMatrixSize{axis}") ?? 1);

    private float Centre(string axis) => (float)(MrdUnits.Finite(Number($"{Voxel}sPosition.d{axis}")) ?? 0);

    // <ParamString."Name"> { <Attribute> "x" "value" }: the value is the last text in quotes.
    private string? Detail(string name) => _details.Select(text =>
    {
        var start = text.IndexOf($"<ParamString.\"{name}\">", StringComparison.Ordinal);
        var end = start < 0 ? -1 : text.IndexOf('}', start);
        return end >= 0 && text[start..end].Split('"') is [_, _, _, .., { Length: > 0 } value, _] ? value : null;
    }).FirstOrDefault(value => value is not null);
}
