// A proof sees only what the preprocessor lets through, so an edit must leave
// the preprocessor's own input alone.

#ifndef LOOPCERT_TOOL_ENGINE_DIRECTIVES_H
#define LOOPCERT_TOOL_ENGINE_DIRECTIVES_H

#include "lowering/Frontend.h"

namespace loopcert {

/// Fails if \p NewText, the edited definition of \p Old, has other directives
/// than before. It may add `#line 7` or `# 7`, and repeat a pragma. Unless \p
/// SingleConfig, it must also keep every conditional, and the text that this
/// build skips.
llvm::Error checkDirectives(const LoweredFunction &Old, llvm::StringRef NewText,
                            bool SingleConfig);

/// \p New without the #if around it, if that tests only Pins of \p F and has
/// \p Old under its #else. Otherwise \p New itself.
std::string withoutGuard(const LoweredFunction &F, llvm::StringRef Old,
                         llvm::StringRef New);

} // namespace loopcert

#endif
