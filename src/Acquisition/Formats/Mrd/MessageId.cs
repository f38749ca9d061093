namespace ThermoMonitor.Acquisition.Formats.Mrd;

/// <summary>The two bytes that open each message of the ISMRMRD streaming protocol.</summary>
internal enum MessageId : ushort
{
    ConfigFile = 1,
    ConfigText = 2,
    Header = 3,
    Close = 4,
    Text = 5,
    Query = 6,
    Acquisition = 1008,
    Image = 1022,
    Waveform = 1026,
    Array = 1030,
}
