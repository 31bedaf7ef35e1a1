using Ldof.Core.Batches;

namespace Ldof.Formats.Events;

/// <summary>
/// Reads records for some detectors, numbered from 0, and parses each record once for them all. A result depends on its
/// record and its detector alone. An instance serves one thread at a time.
/// </summary>
internal interface IRecordDecoder
{
    /// <param name="detectors">
    /// Where each detector's events and rejections go; null for one that skips the record.
    /// </param>
    /// <exception cref="RegistryUnavailableException">Nothing was added. Try the record again later.</exception>
    void Decode(in RawRecord record, ReadOnlySpan<Observations?> detectors);

    /// <summary>The record as one line of valid UTF-8 JSON, as that detector's alerts show it.</summary>
    /// <exception cref="RegistryUnavailableException">Try again later.</exception>
    byte[] ToJson(in RawRecord record, int detector);
}
