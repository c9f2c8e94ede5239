#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "jointeig/experiments/worker.h"
#include "run/open_file.h"

// trials.journal is a header line and then frames, each appended whole or else ignored:
//
//   u32 length, that many bytes, u64 checksum of those bytes
//
// The bytes are: u64 fingerprint, u32 setting, u32 realization, u8 outcome, 7 doubles, the message
// (u32 length, text), and u32 count of records (each u32 length, doubles). All is little-endian.

namespace jointeig::experiments {

inline constexpr std::string_view journal_name = "trials.journal";
inline constexpr std::string_view journal_header = "jointeig journal 1\n";

struct JournalEntry {
  std::uint64_t fingerprint = 0;
  std::size_t setting = 0;
  std::size_t realization = 0;
  TrialReport report;
};

void append_frame(const JournalEntry& entry, std::string& bytes);

/// Receives an entry, its frame, and the frame's offset.
using FrameVisitor = std::function<void(const JournalEntry&, std::string_view, std::uint64_t)>;

/// Visits the sound frames at the start of `bytes`, and returns their total length.
std::size_t visit_frames(std::string_view bytes, std::uint64_t first_offset,
                         const FrameVisitor& visit);

/// The same for a journal. Returns where its sound part ends: 0 if even the header is torn.
std::uint64_t scan_journal(const OpenFile& journal, const FrameVisitor& visit);

/// The entry at an offset that a scan has given.
JournalEntry read_entry(const OpenFile& journal, std::uint64_t offset);

}  // namespace jointeig::experiments
