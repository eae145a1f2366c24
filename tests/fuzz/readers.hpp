// Every reader of users' files, as a function of bytes. Each may throw an InputError, and nothing else.
#pragma once

#include <map>
#include <string>

#include "host/diagnose/formats.hpp"
#include "host/files/packed.hpp"
#include "host/files/r_dump.hpp"
#include "host/files/table.hpp"
#include "host/files/text.hpp"
#include "host/ising/bond_file.hpp"
#include "host/markov/read_matrix.hpp"
#include "host/model/fields.hpp"
#include "host/stan/check/compile.hpp"

namespace myriad::testing {

using Reader = void (*)(const std::string&);

inline void read_coda(const std::string& bytes) {
  // The index, then a blank line, then the chain.
  const size_t gap = std::min(bytes.find("\n\n"), bytes.size());
  if (const auto index = detail::parse_coda_index(bytes.substr(0, gap), "index"))
    detail::combine({detail::parse_coda_chain(bytes.substr(gap), "chain", *index)});
}

inline void read_r_dump(const std::string& bytes) {
  std::vector<Warning> notes;
  detail::parse_r_dump(bytes, "file", notes, 1000);
}

inline void read_packed(const std::string& bytes) {
  constexpr uint64_t kMemory = 1 << 18;
  if (detail::can_unpack()) detail::unpack(bytes, "file", {kMemory, "there is", kMemory});
}

inline std::string from_hex(std::string_view digits) {
  std::string bytes;
  for (size_t at = 0; at < digits.size(); at += 2)
    bytes += static_cast<char>(std::stoi(std::string(digits.substr(at, 2)), nullptr, 16));
  return bytes;
}

inline const std::map<std::string, Reader>& readers() {
  using namespace detail;
  using Bytes = const std::string&;
  static const std::map<std::string, Reader> kReaders{
      {"table", [](Bytes bytes) { parse_table(decode_text(bytes, "file"), "file"); }},
      {"draws", [](Bytes bytes) { combine({parse_draw_table(bytes, "file")}); }},
      {"npy",
       [](Bytes bytes) {
         if (is_npy(bytes)) combine({parse_npy(bytes, "file", "")});
       }},
      {"coda", read_coda},
      {"data", [](Bytes bytes) { parse_fields(bytes, "file"); }},
      {"dump", read_r_dump},
      {"gzip", read_packed},
      {"zip", read_packed},
      {"stan",
       [](Bytes bytes) { stan::compile({"file", decode_text(bytes, "file")}, [](Bytes) { return "real x;"; }); }},
      {"starts",
       [](Bytes bytes) {
         std::vector<Warning> notes;
         parse_starts(bytes, "file", notes);
       }},
      {"bonds", [](Bytes bytes) { parse_bonds(bytes, "file", {2, 3}); }},
      {"matrix", [](Bytes bytes) { parse_transition_matrix(bytes, "file", ChainFile::kCounts); }},
      {"sequence", [](Bytes bytes) { parse_transition_matrix(bytes, "file", ChainFile::kSequence); }}};
  return kReaders;
}

/// A valid input for each.
inline std::string sample_for(const std::string& reader) {
  if (reader == "npy") {
    std::string header = "{'descr': '<f8', 'fortran_order': False, 'shape': (2, 2, 1), }";
    header.resize(118, ' ');
    return std::string("\x93NUMPY\x01\x00\x76\x00", 10) + header + std::string(32, '\x3F');
  }
  // Python packed "y <- c(1,2)\n": as two gzip members, and as d.R with zip64's records.
  if (reader == "gzip")
    return from_hex(
        "1f8b0800000000000203ab54b0d15548d630d4010058d107bd090000001f8b080000000000020333d2e40200199e3d7c03000000");
  if (reader == "zip")
    return from_hex(
        "504b03042d000000080079b8985d5180d518ffffffffffffffff03001400642e52010010000c000000000000000e00000000000000ab54"
        "b0d15548d630d431d2e40200504b01022d032d000000080079b8985d5180d518ffffffffffffffff030014000000000000000000800100"
        "000000642e52010010000c000000000000000e00000000000000504b06062c000000000000002d002d0000000000000000000100000000"
        "000000010000000000000045000000000000004300000000000000504b060700000000880000000000000001000000504b050600000000"
        "0100010045000000430000000000");
  if (reader == "dump")
    return "n = 3L # size\n`y` <- c(a = -Inf, 3:1, 0x1p-2, NA)\nx <- structure(double(4), .Dim = c(2, 2), class = "
           "\"a\")\nf <- function(x) { x[1] }\n";
  if (reader == "stan")
    return "functions { real f(array[] real x) { return x[1] ^ -2; } }\ndata { int<lower=0> N; tuple(int, vector[N]) "
           "t; }\n"
           "parameters {\n#include p\n}\nmodel { for (i in 1:N) if (x > 0) t.2[i] ~ normal(f({x}), 1) T[0, ]; }\n";
  if (reader == "bonds") return "6 4\n1 2 1\n1 4 -1\n4 1 1\n3 1 0\n";
  if (reader == "coda") return "a 1 2\nb 3 4\n\n1 0.5\n2 0.25\n1 3\n2 4\n";
  if (reader == "data" || reader == "starts")
    return R"({"y": [1, 2.5, -3e2], "x": [[1, 2], [3, 4]], "z": [[[]]], "n": NaN, "t": [{"1": 1, "2": {"1": [2]}}]})";
  if (reader == "matrix") return ",wet,dry\nwet,3/4,1/4\ndry,12.5%,0.875\n";
  if (reader == "sequence") return "day,sky\n1,wet\n2,dry\n3,dry\n4,wet\n5,dry\n";
  return "# num_warmup = 1\n# save_warmup = 1\nlp__,chain,\"a "
         "b\",beta.1\n-1,1,0.5,NA\n-2,1,1e-3,inf\n-1,2,2,3\n-3,2,4,5\n";
}

}  // namespace myriad::testing
