#include <memory>

#include "host/cli/commands.hpp"
#include "host/cli/output.hpp"

namespace myriad::cli {

void add_markov(Command& root) {
  struct Choices {
    std::string file;
    bool counts = false, sequence = false, by_row = false;
    MarkovSettings settings;
    Output output;
  };
  const auto own = std::make_shared<Choices>();
  Command command = root.subcommand("markov", "Analyse and simulate a chain on finitely many states");
  command.argument("FILE", "A transition matrix; fractions such as 1/8 are numbers", own->file);
  command.flag("--counts", "FILE is a table of observed transitions", own->counts);
  command.flag("--sequence", "FILE is an observed sequence of labels", own->sequence);
  command.flag("--by-row", "With --sequence: each row is a sequence of its own, as in a panel", own->by_row);
  command.settings(list_settings(own->settings));
  add_output_options(command, own->output, false);
  command.action([own] {
    if (own->counts && own->sequence) throw InputError("give --counts or --sequence, not both");
    if (own->by_row && !own->sequence) throw InputError("--by-row needs --sequence");
    ChainFile kind = own->counts ? ChainFile::kCounts : ChainFile::kMatrix;
    if (own->sequence) kind = own->by_row ? ChainFile::kSequencePerRow : ChainFile::kSequence;
    return supervise(own->settings, own->output,
                     [&] { return analyse_markov(read_transition_matrix(own->file, kind), own->settings); });
  });
}

}  // namespace myriad::cli
