// What loopcert makes of one version of a document, in the protocol's terms.

#ifndef LOOPCERT_TOOL_LSP_ANALYSIS_H
#define LOOPCERT_TOOL_LSP_ANALYSIS_H

#include "tool/cli/Options.h"
#include "tool/lsp/Capabilities.h"
#include "tool/lsp/Positions.h"
#include "tool/output/Findings.h"

namespace loopcert::lsp {

struct Action {
  std::string Title, Kind;
  llvm::json::Array Diagnostics, Edits;
};

class Analysis {
public:
  /// \p Texts holds the text of each open file by its real path, \p Path's too.
  Analysis(const Options &Given, const std::string &Path,
           const std::map<std::string, std::string> &Texts);
  Analysis(const Analysis &) = delete;

  /// Whether a change to the file at this real path may change the result.
  bool mayRead(const std::string &Path) const {
    return !Problems.empty() || Read.contains(Path);
  }
  llvm::json::Array diagnostics() const;
  /// Null outside a loop.
  llvm::json::Value hover(size_t Offset, const Capabilities &Client) const;
  /// The narrowest first.
  std::vector<Action> actions(Span Selected);

private:
  llvm::Error plan(const Options &Given, const std::string &Path);
  void noteFailure(const TaskOutcome &Failed);
  llvm::json::Object diagnostic(size_t Offset, int Severity,
                                const std::string &Message) const;
  llvm::json::Array diagnosticsIn(Span Bytes) const;
  Action makeAction(std::string Title, std::string Kind, Span Bytes,
                    llvm::ArrayRef<TextEdit> Edits) const;
  const std::vector<TextEdit> &editsForNest(const LoopReport &Nest);
  void addActionsFor(const LoopReport &Nest, std::vector<Action> &Actions);

  std::string RealPath, Text;
  Positions Places;
  RunOptions Run;
  std::vector<Task> Tasks;
  /// Without loops if the text does not compile.
  FileFinding Found;
  llvm::json::Array Problems;
  std::set<std::string> Read;
  /// By the Begin of the outermost loop.
  std::map<unsigned, std::vector<TextEdit>> NestEdits;
};

} // namespace loopcert::lsp

#endif
