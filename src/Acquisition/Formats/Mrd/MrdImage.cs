using System.Buffers;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;
using System.Xml.Linq;

namespace ThermoMonitor.Acquisition.Formats.Mrd;

/// <summary>A square picture for the scanner's console: 12-bit greys, row by row from the top.</summary>
internal sealed record MrdImage(int Side, ushort[] Pixels, string Comment)
{
    public const ushort White = 4095;

    private const int HeaderBytes = 198;
    private const ushort UnsignedShort = 1, Magnitude = 1;

    /// <summary>The body of message 1022: ISMRMRD's ImageHeader, the attributes with their length, and the pixels.</summary>
    public void WriteTo(IBufferWriter<byte> output)
    {
        var attributes = Encoding.UTF8.GetBytes(Attributes());
        var header = new byte[HeaderBytes + sizeof(ulong)];
        Put(0, (ushort)1); // version
        Put(2, UnsignedShort); // data_type
        Put(16, (ushort)Side); // matrix_size
        Put(18, (ushort)Side);
        Put(20, (ushort)1);
        Put(22, new Vector3(Side, Side, 1)); // field_of_view, at a millimetre a pixel
        Put(34, (ushort)1); // channels
        Put(48, Vector3.UnitX); // read_dir
        Put(60, Vector3.UnitY); // phase_dir
        Put(72, Vector3.UnitZ); // slice_dir
        Put(124, Magnitude); // image_type
        Put(126, (ushort)1); // image_index
        Put(128, (ushort)1); // image_series_index
        Put(194, attributes.Length); // attribute_string_len
        Put(HeaderBytes, (ulong)attributes.Length);
        output.Write(header);
        output.Write(attributes);
        output.Write(MemoryMarshal.AsBytes(Pixels.AsSpan()));

        void Put<T>(int offset, T value) where T : struct => MemoryMarshal.Write(header.AsSpan(offset), in value);
    }

    private static XElement Meta(string name, params object[] values) =>
        new("meta", new XElement("name", name), values.Select(value => new XElement("value", value)));

    private string Attributes() => "<?xml version=\"1.0\"?>" + new XElement(
        "ismrmrdMeta",
        Meta("DataRole", "Image"),
        Meta("Keep_image_geometry", 1),
        Meta("ImageRowDir", "1.0", "0.0", "0.0"),
        Meta("ImageColumnDir", "0.0", "1.0", "0.0"),
        Meta("WindowCenter", (White + 1) / 2),
        Meta("WindowWidth", White + 1),
        Meta("SequenceDescriptionAdditional", "ThermoMonitor"),
        Meta("ImageComments", Comment)).ToString(SaveOptions.DisableFormatting);
}
