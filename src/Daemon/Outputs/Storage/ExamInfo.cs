namespace ThermoMonitor.Daemon.Outputs.Storage;

/// <summary>An exam, as the history lists it.</summary>
internal sealed record ExamInfo(
    string Exam, string Scanner, string? Label, DateTimeOffset StartedAt, int Scans, double? MaxC, double? MaxT10C);

/// <summary>Which exams are wanted: those that began in a span of time, and whose scanner and label hold some text.</summary>
internal sealed record ExamSearch(
    string? Scanner = null, string? Label = null, DateTimeOffset? From = null, DateTimeOffset? To = null)
{
    public bool Admits(ExamInfo exam) =>
        Holds(exam.Scanner, Scanner) && Holds(exam.Label, Label) && !(exam.StartedAt < From) && !(exam.StartedAt >= To);

    private static bool Holds(string? text, string? part) =>
        (text ?? "").Contains(part ?? "", StringComparison.OrdinalIgnoreCase);
}
