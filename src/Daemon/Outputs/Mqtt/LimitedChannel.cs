using System.Buffers;
using System.Net;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Channel;
using MQTTnet.Exceptions;

namespace ThermoMonitor.Daemon.Outputs.Mqtt;

/// <summary>Follows the framing of what a client sends, and ends it before a packet's claimed size is allocated.</summary>
internal sealed class LimitedChannel(IMqttChannel inner) : IMqttChannel
{
    public const int MaxPacketBytes = 64 << 10;
    private const int MaxHeaderBytes = 5;

    private int _bodyLeft, _headerBytes, _length;

    public X509Certificate2 ClientCertificate => inner.ClientCertificate;

    public EndPoint RemoteEndPoint => inner.RemoteEndPoint;

    public EndPoint LocalEndPoint => inner.LocalEndPoint;

    public bool IsSecureConnection => inner.IsSecureConnection;

    public async Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken)
    {
        var read = await inner.ReadAsync(buffer, offset, count, cancellationToken);
        for (var i = 0; i < read; i++)
        {
            Follow(buffer[offset + i]);
        }

        return read;
    }

    public Task WriteAsync(ReadOnlySequence<byte> buffer, bool isEndOfPacket, CancellationToken cancellationToken) =>
        inner.WriteAsync(buffer, isEndOfPacket, cancellationToken);

    public Task ConnectAsync(CancellationToken cancellationToken) => inner.ConnectAsync(cancellationToken);

    public Task DisconnectAsync(CancellationToken cancellationToken) => inner.DisconnectAsync(cancellationToken);

    public void Dispose() => inner.Dispose();

    // A packet is a type byte, a length in up to four groups of seven bits, lowest first, and that many bytes.
    private void Follow(byte next)
    {
        if (_bodyLeft > 0)
        {
            _bodyLeft--;
        }
        else if (_headerBytes++ > 0)
        {
            _length |= (next & 0x7F) << (7 * (_headerBytes - 2));
            if (_length > MaxPacketBytes || _headerBytes > MaxHeaderBytes)
            {
                throw new MqttCommunicationException($"A packet is over the limit of {MaxPacketBytes} bytes.");
            }

            (_bodyLeft, _headerBytes, _length) = next < 0x80 ? (_length, 0, 0) : (0, _headerBytes, _length);
        }
    }
}
