using System.Security.Cryptography;

namespace ThermoMonitor.Daemon.Tests.Release;

/// <summary>Files written again by a later build would prove nothing about those that users have.</summary>
public sealed class ChecksumTests
{
    private const string List = "SHA256SUMS";

    [Fact]
    public void The_fixtures_are_byte_for_byte_those_of_the_release()
    {
        var found = ReleaseFiles.Names.Except([List, "README.md"]).Order(StringComparer.Ordinal)
            .Select(name => $"{Checksum(name)}  {name}");

        Assert.Equal(File.ReadLines(ReleaseFiles.Original(List)), found);
        Assert.Equal("81c451a27b7d533593c1a88b07709cc6a036a9d5d31be735209238e40fb56803", Checksum(List));
    }

    private static string Checksum(string name) =>
        Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(ReleaseFiles.Original(name))));
}
