using System.Globalization;
using System.Text;
using System.Xml;
using System.Xml.Linq;
using ThermoMonitor.Acquisition.Core;
using ThermoMonitor.Acquisition.Core.Tables;
using ThermoMonitor.Thermometry;

namespace ThermoMonitor.Acquisition.Formats.Mrd;

/// <summary>ISMRMRD's XML header, reduced to what we use.</summary>
/// <param name="Session">What the rest of the program sees.</param>
internal sealed record MrdHeader(SessionHeader Session)
{
    /// <summary>The version of what our recordings add to MRD: the user parameters below, and flags 61 to 63.</summary>
    public const int RecordingFormat = 1;

    private const string FormatParameter = "thermomonitor.recordingFormat";
    private const string StudyParameter = "thermomonitor.studyKey";
    private const string FrameParameter = "thermomonitor.frameKey";
    private const string DeviceParameter = "thermomonitor.deviceKey";
    private const string ExamParameter = "thermomonitor.exam";
    private const string VolumeParameter = "thermomonitor.voxelVolumeMl";
    private const int MaxDepth = 32;

    private static readonly XNamespace Ismrmrd = "http://www.ismrm.org/ISMRMRD";

    /// <summary>True if <see cref="MrdWriter"/> wrote the stream, whose values then need no interpreting.</summary>
    public bool IsOwnRecording { get; init; }

    /// <summary>True if the encoded matrix has more than one line, as in imaging and MRSI.</summary>
    public bool HasPhaseEncoding { get; init; }

    /// <summary>The scan's own transmit gain, in tenths of a dB.</summary>
    public double? TransmitGain { get; init; }

    public static MrdHeader Parse(ReadOnlySpan<byte> xml)
    {
        var root = Load(xml);
        var parameters = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var parameter in Find(root, "userParameters")?.Elements() ?? [])
        {
            if (Text(parameter, "name") is { } name && Text(parameter, "value") is { } value)
            {
                parameters[name] = value;
            }
        }

        var own = parameters.TryGetValue(FormatParameter, out var format);
        if (own && Number(format) is not (>= 1 and <= RecordingFormat))
        {
            throw new InputException(
                $"The recording is in a format later than {RecordingFormat}, the last this release reads. Update ThermoMonitor.");
        }

        Unsupported.RefuseOtherNuclei(parameters.GetValueOrDefault("ResonantNucleus") ?? parameters.GetValueOrDefault("Nucleus"));
        var frequencyHz = Number(Text(root, "experimentalConditions", "H1resonanceFrequency_Hz"))
            ?? throw new InputException(
                "The MRD header gives no number for H1resonanceFrequency_Hz. Have the sender fill it in.");
        InputLimits.CheckFrequency(frequencyHz / 1e6);

        var protocol = Text(root, "measurementInformation", "protocolName");
        var scan = new ScanInfo(MrdUnits.FrequencyMHz(frequencyHz / 1e6))
        {
            RepetitionTimeS = MrdUnits.RepetitionTimeS(Number(Text(root, "sequenceParameters", "TR"))),
            EchoTimeMs = MrdUnits.Positive(Number(Text(root, "sequenceParameters", "TE"))),
            Sequence = SequenceNames.Recognise(
                Text(root, "measurementInformation", "sequenceName"),
                Text(root, "sequenceParameters", "sequence_type"),
                own ? null : protocol),
            VoxelVolumeMl = MrdUnits.Positive(
                own ? Number(parameters.GetValueOrDefault(VolumeParameter)) : Volume(root, parameters)),
        };
        var session = new SessionHeader(scan)
        {
            StationName = Text(root, "acquisitionSystemInformation", "stationName"),
            DeviceKey = IdentityKeys.Digest(SerialNumber(root)) ?? (own ? parameters.GetValueOrDefault(DeviceParameter) : null),
            ProtocolName = protocol,
            IsAdjustment = !own && NamesAdjustment(protocol),
            StudyKey = IdentityKeys.Digest(Text(root, "studyInformation", "studyID"))
                ?? (own ? parameters.GetValueOrDefault(StudyParameter) : null),
            FrameKey = IdentityKeys.Digest(Text(root, "measurementInformation", "frameOfReferenceUID"))
                ?? (own ? parameters.GetValueOrDefault(FrameParameter) : null),
            Exam = own ? ParseExam(parameters.GetValueOrDefault(ExamParameter)) : null,
        }.WithPatient(
            Text(root, "subjectInformation", "patientID"),
            Text(root, "subjectInformation", "patientName"),
            Text(root, "subjectInformation", "patientBirthdate"));
        var matrix = Find(root, "encoding", "encodedSpace", "matrixSize");
        return new MrdHeader(session)
        {
            IsOwnRecording = own,
            HasPhaseEncoding = Number(Text(matrix, "y")) > 1 || Number(Text(matrix, "z")) > 1,
            TransmitGain = MrdUnits.Finite(Number(parameters.GetValueOrDefault("transmitGain"))),
        };
    }

    /// <summary>A header that is valid by ISMRMRD's schema, so that other tools open our recordings.</summary>
    public static byte[] Format(SessionHeader session, string? patientId = null)
    {
        var scan = session.Scan;
        var side = (float)(10 * Math.Cbrt(scan.VoxelVolumeMl ?? 0));
        XElement? Space(string name) => Group(
            name,
            Group("matrixSize", Leaf("x", 1), Leaf("y", 1), Leaf("z", 1)),
            Group("fieldOfView_mm", Leaf("x", side), Leaf("y", side), Leaf("z", side)));

        var root = Group(
            "ismrmrdHeader",
            Group("subjectInformation", Leaf("patientID", patientId)),
            session.ProtocolName is null
                ? null
                : Group("measurementInformation", Leaf("patientPosition", "HFS"), Leaf("protocolName", session.ProtocolName)),
            Group("acquisitionSystemInformation", Leaf("stationName", session.StationName)),
            Group("experimentalConditions", Leaf("H1resonanceFrequency_Hz", (long)Math.Round(scan.FrequencyMHz * 1e6))),
            Group(
                "encoding", Space("encodedSpace"), Space("reconSpace"), Leaf("encodingLimits", ""), Leaf("trajectory", "other")),
            Group(
                "sequenceParameters",
                Leaf("TR", (float?)(scan.RepetitionTimeS * 1000)),
                Leaf("TE", (float?)scan.EchoTimeMs),
                Leaf("sequence_type", scan.Sequence?.ToString())),
            Group(
                "userParameters",
                Parameter("Long", FormatParameter, RecordingFormat),
                Parameter("Double", VolumeParameter, (float?)scan.VoxelVolumeMl),
                Parameter("String", StudyParameter, session.StudyKey),
                Parameter("String", FrameParameter, session.FrameKey),
                Parameter("String", DeviceParameter, session.DeviceKey),
                Parameter("Base64", ExamParameter, session.Exam is { } exam ? Convert.ToBase64String(exam.ToBytes()) : null)));
        return Encoding.UTF8.GetBytes($"<?xml version=\"1.0\"?>{root!.ToString(SaveOptions.DisableFormatting)}");
    }

    /// <summary>For a file, which someone chose; on a socket such a scan is passed over.</summary>
    public static void RefuseAdjustment(SessionHeader header)
    {
        if (header.IsAdjustment)
        {
            throw new InputException(
                "This is one of the scanner's adjustment scans, not spectroscopy. Convert the file's last measurement instead.");
        }
    }

    // Siemens' adjustments are AdjCoilSens, AdjFre, AdjTra and so on; "Adjacent" is somebody's protocol.
    private static bool NamesAdjustment(string? protocol) => protocol is ['A', 'd', 'j', >= 'A' and <= 'Z', ..];

    // Siemens' converter opens the measurement's id with the serial number, so all three name a scanner alike.
    private static string? SerialNumber(XElement root) =>
        Text(root, "acquisitionSystemInformation", "deviceSerialNumber")
        ?? Text(root, "acquisitionSystemInformation", "deviceID")
        ?? (Text(root, "measurementInformation", "measurementID")?.Split('_') is [var serial, _, ..] ? serial : null);

    private static XElement Load(ReadOnlySpan<byte> xml)
    {
        // Senders end the text with a NUL, and some write Latin-1 whatever they declare.
        var text = TextDecoding.Decode(xml).Trim('\0', ' ', '\t', '\r', '\n');
        var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null };
        try
        {
            // Building a tree takes time quadratic in its depth, so the depth is checked first.
            using (var probe = XmlReader.Create(new StringReader(text), settings))
            {
                while (probe.Read())
                {
                    if (probe.Depth > MaxDepth)
                    {
                        throw new InputException($"The MRD header nests more than {MaxDepth} levels deep. Check the sender.");
                    }
                }
            }

            using var reader = XmlReader.Create(new StringReader(text), settings);
            return XElement.Load(reader);
        }
        catch (XmlException error)
        {
            // The parser's own message may quote the text, and the text may name the patient.
            throw new InputException(
                text.Contains("<!DOCTYPE", StringComparison.OrdinalIgnoreCase)
                    ? "The MRD header has a DTD (DOCTYPE), which is not accepted. Send the XML without it."
                    : $"The MRD header is not well-formed XML (line {error.LineNumber}, column {error.LinePosition}). "
                        + "Check the sender.");
        }
    }

    private static double? Volume(XElement root, Dictionary<string, string> parameters)
    {
        double? Voi(string name) => Number(parameters.GetValueOrDefault($"SpecVoi{name}"));
        double? Side(string axis) =>
            Number(Text(root, "encoding", "reconSpace", "fieldOfView_mm", axis)) is <= 100 and var mm ? mm : null;

        return ((Voi("Thickness") * Voi("PhaseFOV") * Voi("ReadoutFOV")) ?? (Side("x") * Side("y") * Side("z"))) / 1000;
    }

    private static ExamState? ParseExam(string? base64)
    {
        try
        {
            return base64 is null ? null : ExamState.FromBytes(Convert.FromBase64String(base64));
        }
        catch (FormatException error)
        {
            throw new InputException($"The exam state in the recording's header cannot be read. {error.Message}", error);
        }
    }

    // By local name, as senders differ over the namespace.
    private static XElement? Find(XElement? element, params ReadOnlySpan<string> path)
    {
        foreach (var name in path)
        {
            element = element?.Elements().FirstOrDefault(child => child.Name.LocalName == name);
        }

        return element;
    }

    private static string? Text(XElement? element, params ReadOnlySpan<string> path) =>
        Find(element, path)?.Value.Trim() is { Length: > 0 } text ? text : null;

    private static double? Number(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : null;

    private static XElement? Group(string name, params XElement?[] children) =>
        children.Any(child => child is not null) ? new XElement(Ismrmrd + name, children) : null;

    private static XElement? Leaf(string name, object? value) => value switch
    {
        null => null,
        string text => new XElement(Ismrmrd + name, string.Concat(text.EnumerateRunes().Where(IsXml))),
        _ => new XElement(Ismrmrd + name, value),
    };

    private static bool IsXml(Rune rune) => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value);

    private static XElement? Parameter(string type, string name, object? value) =>
        value is null ? null : Group($"userParameter{type}", Leaf("name", name), Leaf("value", value));
}
