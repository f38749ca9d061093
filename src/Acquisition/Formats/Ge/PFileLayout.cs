namespace ThermoMonitor.Acquisition.Formats.Ge;

/// <summary>
/// Where a revision keeps its fields, in bytes from the start of each section. The places are those that SIVIC and Gannet give.
/// </summary>
internal sealed record PFileLayout(PFileLayout.RawSection Raw, PFileLayout.ExamSection Exam, PFileLayout.ImageSection Image)
{
    private static readonly RawSection RawUntil25 = new(Sections: 1468, Date: 16, Passes: 64, Receivers: 200, SpectralWidth: 368);
    private static readonly RawSection RawFrom26 = new(Sections: 4, Date: 92, Passes: 140, Receivers: 264, SpectralWidth: 432);

    private static readonly ExamSection ExamUntil16 = new(FieldGauss: 208, StudyUid: 678, SeriesDescription: 506);
    private static readonly ExamSection ExamFrom20 = new(FieldGauss: 572, StudyUid: 1420, SeriesDescription: 982);
    private static readonly ExamSection ExamFrom23 = ExamFrom20 with { StudyUid = 1428 };

    private static readonly ImageSection ImageUntil15 = new(UserValues: 116, RepetitionTime: 712, SequenceName: 1272);
    private static readonly ImageSection Image16 = new(UserValues: 164, RepetitionTime: 760, SequenceName: 1320);
    private static readonly ImageSection ImageFrom20 = new(UserValues: 356, RepetitionTime: 1056, SequenceName: 1632);

    /// <summary>Null for a revision that is not known.</summary>
    public static PFileLayout? Of(float revision) => revision switch
    {
        >= 14 and < 16 => new(RawUntil25, ExamUntil16, ImageUntil15),
        >= 16 and < 17 => new(RawUntil25, ExamUntil16, Image16),
        >= 20 and < 23 => new(RawUntil25, ExamFrom20, ImageFrom20),
        >= 23 and < 26 => new(RawUntil25, ExamFrom23, ImageFrom20),
        >= 26 and < 31 => new(RawFrom26, ExamFrom23, ImageFrom20),
        _ => null,
    };

    /// <summary>
    /// The section that opens the file. Its fields move between revisions in runs, each named here by its first.
    /// </summary>
    internal sealed record RawSection(int Sections, int Date, int Passes, int Receivers, int SpectralWidth)
    {
        public int DataStart => Sections;

        public int ExamStart => Sections + 28;

        public int SeriesStart => Sections + 32;

        public int ImageStart => Sections + 36;

        public int Time => Date + 10;

        public int Slices => Passes + 4;

        public int Echoes => Passes + 6;

        public int Excitations => Passes + 8;

        public int Frames => Passes + 10;

        public int Points => Passes + 16;

        public int ValueBytes => Passes + 18;

        public int Rows => Passes + 40;

        public int UserValues => Receivers + 16;

        public int Matrix => SpectralWidth + 6;

        public int Frequency => SpectralWidth + 56;
    }

    /// <summary>The exam's section, and the one field that we take from the series' section.</summary>
    internal sealed record ExamSection(int FieldGauss, int StudyUid, int SeriesDescription)
    {
        public int PatientName => StudyUid + 96;

        public int PatientId => StudyUid + 161;

        public int BirthDate => StudyUid + 243;
    }

    internal sealed record ImageSection(int UserValues, int RepetitionTime, int SequenceName)
    {
        public int EchoTime => RepetitionTime + 8;
    }
}
