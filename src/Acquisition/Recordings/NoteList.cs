using System.Collections;
using System.Collections.Immutable;

namespace ThermoMonitor.Acquisition.Recordings;

/// <summary>
/// A reader's notes. Each is kept once, however often and from however many threads the recording is enumerated.
/// </summary>
internal sealed class NoteList : IReadOnlyList<string>
{
    private readonly Lock _gate = new();
    private ImmutableArray<string> _notes = [];

    public int Count => _notes.Length;

    public string this[int index] => _notes[index];

    public void Add(string note)
    {
        lock (_gate)
        {
            _notes = _notes.Contains(note) ? _notes : _notes.Add(note);
        }
    }

    public void AddRange(IEnumerable<string> notes)
    {
        foreach (var note in notes)
        {
            Add(note);
        }
    }

    public IEnumerator<string> GetEnumerator() => _notes.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
