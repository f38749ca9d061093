using System.Collections;
using System.Collections.Immutable;
using ThermoMonitor.Thermometry.Model;

namespace ThermoMonitor.Acquisition.Core;

/// <summary>
/// A reader's notes. Each is kept once, however often and from however many threads the recording is enumerated.
/// </summary>
internal sealed class NoteList : IReadOnlyList<string>
{
    private readonly Lock _gate = new();

    public ImmutableArray<Notice> Notices { get; private set; } = [];

    public int Count => Notices.Length;

    public string this[int index] => Notices[index].Text;

    public void Add(Notice note)
    {
        lock (_gate)
        {
            Notices = Notices.Contains(note) ? Notices : Notices.Add(note);
        }
    }

    public void AddRange(IEnumerable<Notice> notes)
    {
        foreach (var note in notes)
        {
            Add(note);
        }
    }

    public IEnumerator<string> GetEnumerator() => Notices.Select(note => note.Text).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
