#include "lowering/Frontend.h"

#include "lowering/UnitLowering.h"

#include "clang/AST/ASTConsumer.h"
#include "clang/AST/ASTContext.h"
#include "clang/Basic/DiagnosticSema.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/TextDiagnosticPrinter.h"
#include "clang/Lex/PreprocessorOptions.h"
#include "clang/Tooling/Tooling.h"
#include "llvm/Support/thread.h"

namespace loopcert {

char CompileError::ID;

void CompileError::log(llvm::raw_ostream &OS) const { OS << Rendered; }

std::error_code CompileError::convertToErrorCode() const {
  return llvm::inconvertibleErrorCode();
}

namespace lowering {
namespace {

/// Clang's parser recurses without a limit. Pages are only used if it does.
constexpr unsigned StackBytes = 1U << 28;

/// Renders errors with their notes, and only notes where warnings are.
class DiagnosticLog : public clang::DiagnosticConsumer {
public:
  DiagnosticLog(bool Color, TokenLog &Tokens)
      : Tokens(Tokens), Out(Failure.Rendered),
        Printer(Out, printerOptions(Color)) {
    Out.enable_colors(Color);
  }

  void BeginSourceFile(const clang::LangOptions &Language,
                       const clang::Preprocessor *PP) override {
    Printer.BeginSourceFile(Language, PP);
  }
  void EndSourceFile() override { Printer.EndSourceFile(); }

  void HandleDiagnostic(clang::DiagnosticsEngine::Level Level,
                        const clang::Diagnostic &Info) override {
    if (Level != clang::DiagnosticsEngine::Note) {
      InError = Level >= clang::DiagnosticsEngine::Error &&
                !isWarningMadeAnError(Info.getID()) && !isGccsMallocForm(Info);
      if (InError)
        addError(Info, Level);
      else if (Info.getLocation().isValid())
        Warnings.emplace(
            Info.getSourceManager().getExpansionLoc(Info.getLocation()),
            clang::DiagnosticIDs::getWarningOptionForDiag(Info.getID()));
    }
    if (InError)
      Printer.HandleDiagnostic(Level, Info);
  }

  CompileError Failure;
  WarningLog Warnings;
  /// Each error lies in one declaration, and has put that in doubt.
  bool AreContained = true;

private:
  /// `malloc(free, 1)` names the function that frees, and only for warnings.
  static bool isGccsMallocForm(const clang::Diagnostic &Info) {
    return Info.getID() == clang::diag::err_attribute_wrong_number_arguments &&
           Info.getArgKind(0) == clang::DiagnosticsEngine::ak_identifierinfo &&
           Info.getArgIdentifier(0)->getName().trim('_') == "malloc";
  }

  void contain(const clang::Diagnostic &Info, const std::string &Message) {
    std::string Reason = "text that Clang cannot parse (" + Message + ")";
    if (std::optional<size_t> At = Tokens.indexOf(Info.getLocation()))
      return Tokens.Doubts.push_back({*At, Reason});
    size_t Count = Tokens.Words.size();
    AreContained &= Info.getID() >= clang::diag::DIAG_START_PARSE && Count > 1;
    // The parser has looked at one token more than it has used.
    if (AreContained)
      for (size_t At : {Count - 2, Count - 1})
        Tokens.Doubts.push_back({At, Reason});
  }

  static clang::DiagnosticOptions *printerOptions(bool Color) {
    auto *Options = new clang::DiagnosticOptions;
    Options->ShowColors = Color;
    return Options;
  }

  static bool isWarningMadeAnError(unsigned Id) {
    return clang::DiagnosticIDs::isBuiltinWarningOrExtension(Id) &&
           !clang::DiagnosticIDs::isDefaultMappingAsError(Id);
  }

  void addError(const clang::Diagnostic &Info,
                clang::DiagnosticsEngine::Level Level) {
    llvm::SmallString<128> Message;
    Info.FormatDiagnostic(Message);
    CompileError::Place &Error = Failure.Errors.emplace_back();
    Error.Message = Message.str();
    AreContained &= Info.getLocation().isValid() &&
                    Level != clang::DiagnosticsEngine::Fatal;
    if (Info.getLocation().isInvalid())
      return;
    contain(Info, Error.Message);
    const clang::SourceManager &Sources = Info.getSourceManager();
    SourceLocation Place = Sources.getFileLoc(Info.getLocation());
    llvm::SmallString<128> File = Sources.getFilename(Place);
    if (!File.empty())
      Sources.getFileManager().makeAbsolutePath(File);
    Error.File = File.str();
    Error.Offset = Sources.getFileOffset(Place);
    Error.Line = Sources.getSpellingLineNumber(Place);
    Error.Column = Sources.getSpellingColumnNumber(Place);
  }

  TokenLog &Tokens;
  llvm::raw_string_ostream Out;
  clang::TextDiagnosticPrinter Printer;
  bool InError = false;
};

/// One run of Clang.
struct Parse {
  const CompileJob &Job;
  const LoweringOptions &Options;
  const ParseFlags &Flags;
  TokenLog Tokens = TokenLog();
  DiagnosticLog Diagnostics{Options.ColorDiagnostics, Tokens};
  PreprocessorLog Log = PreprocessorLog();
  std::unique_ptr<Unit> Result;

  void run();
};

class LoweringConsumer : public clang::ASTConsumer {
public:
  explicit LoweringConsumer(Parse &State) : State(State) {}

  bool shouldSkipFunctionBody(clang::Decl *D) override {
    return D->getASTContext().getSourceManager().isInSystemHeader(
        D->getLocation());
  }

  /// CompCert gives every enumeration the type `int`.
  void HandleTagDeclDefinition(clang::TagDecl *Tag) override {
    auto *Enum = llvm::dyn_cast<clang::EnumDecl>(Tag);
    const clang::ASTContext &Context = Tag->getASTContext();
    if (Enum && State.Job.Compiler.Family == CompilerFamily::CompCert &&
        Enum->getIntegerType() == Context.UnsignedIntTy) {
      Enum->setIntegerType(Context.IntTy);
      Enum->setPromotionType(Context.IntTy);
    }
  }

  void HandleTranslationUnit(clang::ASTContext &Context) override {
    const DiagnosticLog &Said = State.Diagnostics;
    if (!Said.Failure.Errors.empty() &&
        !(State.Job.Tolerant && Said.AreContained))
      return;
    // What follows may make Clang say more.
    std::vector<CompileError::Place> Errors = Said.Failure.Errors;
    State.Result = lowerUnit({Context, State.Job, State.Flags, State.Log,
                              State.Tokens, Said.Warnings},
                             State.Options);
    State.Result->Errors = std::move(Errors);
  }

private:
  Parse &State;
};

class LoweringAction : public clang::ASTFrontendAction {
public:
  explicit LoweringAction(Parse &State) : State(State) {}

  bool BeginInvocation(clang::CompilerInstance &Compiler) override {
    // Otherwise Clang prints a count of its diagnostics.
    Compiler.getDiagnosticOpts().ShowCarets = false;
    Compiler.getFrontendOpts().SkipFunctionBodies = true;
    clang::PreprocessorOptions &Preprocessor = Compiler.getPreprocessorOpts();
    Preprocessor.DisablePragmaDebugCrash = true;
    // __TIME__ must not tell two parses apart.
    Preprocessor.SourceDateEpoch = 0;
    for (const std::string &Macro : llvm::reverse(State.Job.Compiler.Macros))
      Preprocessor.Macros.insert(Preprocessor.Macros.begin(), {Macro, false});
    if (State.Job.Preprocessed) {
      Preprocessor.UsePredefines = false;
      Preprocessor.Macros.clear();
      Preprocessor.Includes.clear();
      Preprocessor.MacroIncludes.clear();
      Compiler.getLangOpts().Trigraphs = false;
    }
    for (const auto &[Path, Text] : State.Job.Overlay)
      Preprocessor.addRemappedFile(
          Path, llvm::MemoryBuffer::getMemBuffer(Text, Path).release());
    return true;
  }

  std::unique_ptr<clang::ASTConsumer>
  CreateASTConsumer(clang::CompilerInstance &Compiler,
                    llvm::StringRef) override {
    clang::Preprocessor &PP = Compiler.getPreprocessor();
    if (State.Job.Preprocessed)
      PP.SetMacroExpansionOnlyInDirectives();
    bool SingleConfig = State.Options.SingleConfig;
    PP.setTokenWatcher(
        [First = recordPreprocessor(PP, SingleConfig, State.Log),
         Second = recordTokens(PP, State.Job.Compiler.Family,
                               SingleConfig && !State.Options.FollowsClang,
                               State.Tokens)](const clang::Token &Next) {
          First(Next);
          Second(Next);
        });
    return std::make_unique<LoweringConsumer>(State);
  }

private:
  Parse &State;
};

/// The disk, and the files of the overlay that were never saved. It has a
/// working folder of its own.
llvm::IntrusiveRefCntPtr<llvm::vfs::FileSystem>
fileSystemOf(const CompileJob &Job) {
  auto All = llvm::makeIntrusiveRefCnt<llvm::vfs::OverlayFileSystem>(
      llvm::vfs::createPhysicalFileSystem().release());
  auto Unsaved = llvm::makeIntrusiveRefCnt<llvm::vfs::InMemoryFileSystem>();
  All->pushOverlay(Unsaved);
  for (const auto &[Path, Text] : Job.Overlay)
    if (!All->exists(Path))
      Unsaved->addFile(Path, 0, llvm::MemoryBuffer::getMemBuffer(Text));
  if (!Job.Directory.empty() && All->exists(Job.Directory))
    std::ignore = All->setCurrentWorkingDirectory(Job.Directory);
  return All;
}

void Parse::run() {
  auto Files = llvm::makeIntrusiveRefCnt<clang::FileManager>(
      clang::FileSystemOptions(), fileSystemOf(Job));
  clang::tooling::ToolInvocation Invocation(
      parseCommand(Flags, Job.File), std::make_unique<LoweringAction>(*this),
      Files.get());
  Invocation.setDiagnosticConsumer(&Diagnostics);
  Invocation.run();
}

/// The errors that are about the command line and not about the text.
std::string complaintsAboutFlags(const CompileError &Failure) {
  std::string Text;
  for (const CompileError::Place &Error : Failure.Errors)
    if (Error.Line == 0)
      Text += Error.Message + "\n";
  return Text;
}

/// Why the main file cannot be C text; empty if it may be.
std::string checkEncoding(const CompileJob &Job) {
  std::unique_ptr<llvm::MemoryBuffer> OnDisk;
  llvm::StringRef Text;
  if (auto Given = Job.Overlay.find(Job.File); Given != Job.Overlay.end()) {
    Text = Given->second;
  } else if (auto Read = llvm::MemoryBuffer::getFile(Job.File)) {
    OnDisk = std::move(*Read);
    Text = OnDisk->getBuffer();
  } else {
    return "cannot read the file: " + Read.getError().message();
  }
  auto IsZero = [&](size_t At) { return At < Text.size() && Text[At] == 0; };
  bool Marked = Text.starts_with("\xFF\xFE") || Text.starts_with("\xFE\xFF");
  if (Marked && IsZero(2) && IsZero(3))
    return "the file is encoded in UTF-32; convert it to UTF-8";
  if (Marked || (IsZero(0) != IsZero(1) && IsZero(0) == IsZero(2) &&
                 IsZero(1) == IsZero(3)))
    return "the file is encoded in UTF-16; convert it to UTF-8";
  return "";
}

llvm::Error fileError(const CompileJob &Job, const std::string &Message) {
  auto Failure = std::make_unique<CompileError>();
  Failure->Rendered = Job.File + ": error: " + Message + "\n";
  Failure->Errors.push_back({Job.File, 0, 1, 1, Message});
  return llvm::Error(std::move(Failure));
}

} // namespace
} // namespace lowering

llvm::Expected<std::unique_ptr<Unit>>
lowerFile(const CompileJob &Job, const LoweringOptions &Options) {
  using namespace lowering;
  if (std::string Problem = checkEncoding(Job); !Problem.empty())
    return fileError(Job, Problem);
  ParseFlags Flags = sanitizeFlags(Job.Flags, Job.Compiler.Family);
  while (true) {
    Parse Attempt{Job, Options, Flags};
    llvm::thread(std::optional<unsigned>(StackBytes), [&] {
      Attempt.run();
    }).join();
    const CompileError &Failure = Attempt.Diagnostics.Failure;
    if (Attempt.Result)
      return std::move(Attempt.Result);
    if (Failure.Errors.empty())
      return fileError(Job, "Clang could not start on the file");
    if (!dropRefusedFlags(Flags, complaintsAboutFlags(Failure)))
      return llvm::make_error<CompileError>(Failure);
  }
}

} // namespace loopcert
