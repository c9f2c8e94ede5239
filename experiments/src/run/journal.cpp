#include "run/journal.h"

#include <bit>
#include <cstring>
#include <stdexcept>

#include "jointeig/random.h"

namespace jointeig::experiments {
namespace {

static_assert(std::endian::native == std::endian::little, "journals are little-endian");

using FrameCount = std::uint32_t;
constexpr std::size_t frame_overhead = sizeof(FrameCount) + sizeof(std::uint64_t);

template <class Value>
void put_values(std::string& bytes, const Value* values, std::size_t count) {
  if (count > 0) {
    bytes.resize(bytes.size() + count * sizeof(Value));
    std::memcpy(&bytes[bytes.size() - count * sizeof(Value)], values, count * sizeof(Value));
  }
}

template <class Value>
void put_value(std::string& bytes, Value value) {
  put_values(bytes, &value, 1);
}

template <class Sequence>
void put_sequence(std::string& bytes, const Sequence& sequence) {
  put_value(bytes, static_cast<FrameCount>(sequence.size()));
  put_values(bytes, sequence.data(), sequence.size());
}

/// Takes values off the front of some bytes. Past their end it gives zeros, and is not ok().
class ByteCursor {
 public:
  explicit ByteCursor(std::string_view bytes) : rest_(bytes) {}

  [[nodiscard]] bool ok() const { return ok_; }

  std::string_view bytes(std::size_t count) {
    ok_ = ok_ && count <= rest_.size();
    const std::string_view taken = rest_.substr(0, ok_ ? count : 0);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  template <class Value>
  Value value() {
    Value result{};
    if (const std::string_view taken = bytes(sizeof(Value)); ok_) {
      std::memcpy(&result, taken.data(), sizeof(Value));
    }
    return result;
  }

  Record record() {
    const std::string_view taken = bytes(value<FrameCount>() * sizeof(double));
    Record numbers(taken.size() / sizeof(double));
    if (!numbers.empty()) {
      std::memcpy(numbers.data(), taken.data(), taken.size());
    }
    return numbers;
  }

 private:
  std::string_view rest_;
  bool ok_ = true;
};

std::size_t frame_length(std::string_view start) {
  return ByteCursor(start).value<FrameCount>() + frame_overhead;
}

std::optional<JournalEntry> decode_frame(std::string_view frame) {
  ByteCursor outer(frame);
  const std::string_view body = outer.bytes(outer.value<FrameCount>());
  if (outer.value<std::uint64_t>() != hash_text(body) || !outer.ok()) {
    return std::nullopt;
  }
  ByteCursor cursor(body);
  JournalEntry entry;
  entry.fingerprint = cursor.value<std::uint64_t>();
  entry.setting = cursor.value<FrameCount>();
  entry.realization = cursor.value<FrameCount>();
  Trial& trial = entry.report.trial;
  trial.outcome = cursor.value<Outcome>();
  trial.values = cursor.value<decltype(trial.values)>();
  entry.report.message = cursor.bytes(cursor.value<FrameCount>());
  for (auto left = cursor.value<FrameCount>(); left > 0 && cursor.ok(); --left) {
    entry.report.records.push_back(cursor.record());
  }
  const bool sound = cursor.ok() && trial.done() && trial.outcome <= Outcome::error;
  return sound ? std::optional(std::move(entry)) : std::nullopt;
}

}  // namespace

void append_frame(const JournalEntry& entry, std::string& bytes) {
  std::string body;
  put_value(body, entry.fingerprint);
  put_value(body, static_cast<FrameCount>(entry.setting));
  put_value(body, static_cast<FrameCount>(entry.realization));
  put_value(body, entry.report.trial.outcome);
  put_value(body, entry.report.trial.values);
  put_sequence(body, entry.report.message);
  put_value(body, static_cast<FrameCount>(entry.report.records.size()));
  for (const Record& record : entry.report.records) {
    put_sequence(body, record);
  }
  if (body.size() > std::numeric_limits<FrameCount>::max()) {
    throw std::invalid_argument("what is recorded of one trial takes more than 4 GB");
  }
  put_sequence(bytes, body);
  put_value(bytes, hash_text(body));
}

std::size_t visit_frames(std::string_view bytes, std::uint64_t first_offset,
                         const FrameVisitor& visit) {
  for (std::size_t used = 0;;) {
    const std::string_view rest = bytes.substr(used);
    const std::string_view frame = rest.substr(0, frame_length(rest));
    const std::optional<JournalEntry> entry = decode_frame(frame);
    if (!entry) {
      return used;
    }
    visit(*entry, frame, first_offset + used);
    used += frame.size();
  }
}

std::uint64_t scan_journal(const OpenFile& journal, const FrameVisitor& visit) {
  const std::string header = journal.read(0, journal_header.size());
  if (!journal_header.starts_with(header)) {
    throw std::invalid_argument(journal.path().string() +
                                ": this is no journal, or one of a later release");
  }
  if (header != journal_header) {
    return 0;
  }
  constexpr std::size_t block = std::size_t{1} << 20;
  const std::uint64_t size = journal.size();
  for (std::uint64_t offset = header.size();;) {
    const std::size_t first = frame_length(journal.read(offset, sizeof(FrameCount)));
    const std::size_t used =
        offset + first > size
            ? 0
            : visit_frames(journal.read(offset, std::max(block, first)), offset, visit);
    if (used == 0) {
      return offset;
    }
    offset += used;
  }
}

JournalEntry read_entry(const OpenFile& journal, std::uint64_t offset) {
  const std::size_t length = frame_length(journal.read(offset, sizeof(FrameCount)));
  std::optional<JournalEntry> entry = decode_frame(journal.read(offset, length));
  if (!entry) {
    throw std::runtime_error(journal.path().string() + ": the file has changed during the run");
  }
  return std::move(*entry);
}

}  // namespace jointeig::experiments
