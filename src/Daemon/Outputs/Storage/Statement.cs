using Microsoft.Data.Sqlite;

namespace ThermoMonitor.Daemon.Outputs.Storage;

/// <summary>SQL and the values of its parameters, $1 onwards.</summary>
internal readonly record struct Statement(string Sql, params object?[] Values)
{
    private static readonly string[] ParameterNames = [.. Enumerable.Range(1, 16).Select(number => $"${number}")];

    public SqliteCommand BindTo(SqliteCommand command)
    {
        // A command that keeps its text keeps its compiled form.
        command.CommandText = Sql;
        command.Parameters.Clear();
        foreach (var (index, value) in Values.Index())
        {
            command.Parameters.AddWithValue(ParameterNames[index], value ?? DBNull.Value);
        }

        return command;
    }
}
