#include "tool/certificate/Format.h"

#include "tool/certificate/JsonMapping.h"
#include "tool/engine/Edits.h"
#include "tool/support/Errors.h"

namespace loopcert {

static llvm::ArrayRef<llvm::StringRef> namesOf(Profile) {
  return profileNames();
}
static llvm::ArrayRef<llvm::StringRef> namesOf(LoopStatus) {
  return loopStatusNames();
}
static llvm::ArrayRef<llvm::StringRef> namesOf(Witness::Rule) {
  return ruleNames();
}

static llvm::ArrayRef<llvm::StringRef> namesOf(CompilerFamily) {
  static const llvm::StringRef Names[] = {"unnamed", "gcc",      "clang",
                                          "tcc",     "compcert", "other"};
  return Names;
}

static void fields(auto &Field, Downstream &Compiler) {
  Field("family", Compiler.Family);
  Field("fuses_floats", Compiler.FusesFloats, UnlessEmpty{});
  Field("widens_floats", Compiler.WidensFloats, UnlessEmpty{});
  Field("macros", Compiler.Macros, UnlessEmpty{});
  Field("unasked", Compiler.Unasked, UnlessEmpty{});
}

static void fields(auto &Field, PackedText &Text) {
  Field("sha256", Text.Sha256);
  Field("size", Text.Size);
  Field("zlib", Text.Zlib);
}

static void fields(auto &Field, CellText &Cell) {
  Field("variable", Cell.Variable);
  Field("address", Cell.Address);
  Field("align", Cell.Mem.Align);
  Field("tag", Cell.Mem.Tag);
  Field("deferred", Cell.Deferred);
}

static void fields(auto &Field, DefinitionText &Defined) {
  Field("variable", Defined.Variable);
  Field("value", Defined.Value);
}

static void fields(auto &Field, CallText &Call) {
  Field("position", Call.Position);
  Field("variables", Call.Variables);
}

static void fields(auto &Field, PremiseText &Given) {
  Field("apart", Given.Apart, UnlessEmpty{});
  Field("holds", Given.Holds, UnlessEmpty{});
  Field("definitions", Given.Definitions, UnlessEmpty{});
}

static void fields(auto &Field, LoopPairText &Loop) {
  Field("old", Loop.Pair.Old);
  Field("new", Loop.Pair.New);
  Field("stride", Loop.Pair.Stride);
  Field("peeled", Loop.Pair.Peeled);
  Field("resumes", Loop.Pair.Resumes);
  Field("old_cut", Loop.Pair.OldCut);
  Field("new_cut", Loop.Pair.NewCut);
  Field("silent", Loop.Pair.Silent);
  Field("cells", Loop.Cells, UnlessEmpty{});
  Field("values", Loop.Values, UnlessEmpty{});
  Field("new_values", Loop.NewValues, UnlessEmpty{});
  Field("trip_bits", Loop.Pair.TripBits, UnlessEmpty{});
}

static void fields(auto &Field, CutPoint &Both) {
  Field("old", Both.Old);
  Field("new", Both.New);
}

static void fields(auto &Field, InstanceText &Instance) {
  Field("old", Instance.Old);
  Field("new", Instance.New);
  Field("counters", Instance.Counters);
}

static void fields(auto &Field, WitnessText &How) {
  Field("rule", How.By);
  Field("assumptions", How.Assumes);
  Field("loops", How.Loops, UnlessEmpty{});
  Field("meetings", How.CutPoints, UnlessEmpty{});
  Field("instances", How.Instances, UnlessEmpty{});
  Field("calls", How.Calls, UnlessEmpty{});
}

static void fields(auto &Field, StepText &S) {
  Field("pass", S.Pass);
  Field("result", S.Result);
  Field("witness", S.How);
  fields(Field, S.Supposes);
}

static void fields(auto &Field, ChainText &C) {
  Field("place", C.Place);
  fields(Field, C.Given);
  Field("steps", C.Steps);
}

static void fields(auto &Field, RoundText::NewVariable &Var) {
  Field("name", Var.Name);
  Field("type", Var.Type);
}

static void fields(auto &Field, RoundText &R) {
  Field("variables", R.Variables, UnlessEmpty{});
  Field("chains", R.Chains);
}

static void fields(auto &Field, TextEdit &Edit) {
  Field("offset", Edit.Offset);
  Field("old", Edit.Old);
  Field("new", Edit.New);
}

static void fields(auto &Field, FunctionRewrite &Rewrite) {
  Field("function", Rewrite.Function);
  Field("begin", Rewrite.Begin);
  Field("end", Rewrite.End);
  Field("edits", Rewrite.Edits);
  Field("fingerprint", Rewrite.Evidence.Original);
  Field("rounds", Rewrite.Evidence.Rounds);
  Field("link", Rewrite.Evidence.Link);
}

static void fields(auto &Field, CheckRecord &Check) {
  Field("kind", Check.Kind);
  Field("result", Check.Result);
  Field("detail", Check.Detail, UnlessEmpty{});
}

static void fields(auto &Field, ChainIndex &At) {
  Field("round", At.Round);
  Field("chain", At.Chain);
}

static void fields(auto &Field, LoopReport &Loop) {
  Field("function", Loop.Function);
  Field("line", Loop.Line);
  Field("status", Loop.Status);
  Field("reason", Loop.Reason, UnlessEmpty{});
  Field("passes", Loop.Passes);
  Field("assumptions", Loop.Assumptions);
  Field("checks", Loop.Checks);
  Field("column", Loop.Column);
  Field("begin", Loop.Begin);
  Field("end", Loop.End);
  Field("messages", Loop.Messages, UnlessEmpty{});
  Field("chains", Loop.Chains, UnlessEmpty{});
}

static void fields(auto &Field, CertifiedFile::Dependency &Read) {
  Field("path", Read.Path);
  Field("sha256", Read.Sha256);
  Field("system", Read.System);
}

static void fields(auto &Field, CertifiedFile &File) {
  Field("path", File.Path);
  Field("sha256_before", File.Sha256Before);
  Field("sha256_after", File.Sha256After);
  Field("flags", File.Flags);
  Field("target", File.Target);
  Field("loops", File.Loops);
  Field("unit", File.Unit);
  Field("directory", File.Directory);
  Field("profile", File.Goal);
  Field("single_config", File.SingleConfig);
  Field("rewrites", File.Rewrites);
  Field("dependencies", File.Dependencies);
  Field("compiler", File.Compiler, UnlessEmpty{});
  Field("tolerant", File.Tolerant, UnlessEmpty{});
  Field("lowering", File.Lowering, UnlessEmpty{});
  Field("preprocessed", File.Preprocessed, UnlessEmpty{});
  Field("marker", File.Marker, UnlessEmpty{});
  Field("seal", File.Seal);
}

static void fields(auto &Field, Certificate &Cert) {
  unsigned Schema = llvm::all_of(Cert.Files,
                                 [](const CertifiedFile &File) {
                                   return File.Preprocessed.empty();
                                 })
                        ? 1
                        : CertificateSchema;
  Field("schema", Schema);
  Field("files", Cert.Files);
  Field("preprocessed", Cert.Preprocessed, UnlessEmpty{});
}

static void fields(auto &Field, FileReport &File) {
  Field("path", File.Path);
  Field("before", File.Before);
  Field("after", File.After);
  Field("loops", File.Loops);
  Field("rewrites", File.Rewrites);
  Field("definitions", File.Definitions);
}

namespace {

/// A UnitReport with its maps as lists, since a JSON key must be UTF-8.
struct FlatReport {
  UnitReport Report;
  std::vector<std::pair<std::string, std::string>> Overlay;
  std::vector<CertifiedFile::Dependency> Dependencies;
};

void fields(auto &Field, FlatReport &Flat) {
  UnitReport &Report = Flat.Report;
  Field("file", Report.Job.File);
  Field("directory", Report.Job.Directory);
  Field("flags", Report.Job.Flags);
  Field("overlay", Flat.Overlay);
  Field("compiler", Report.Job.Compiler);
  Field("preprocessed", Report.Job.Preprocessed);
  Field("tolerant", Report.Job.Tolerant);
  Field("hands_off", Report.HandsOff);
  Field("tests_compiler", Report.TestsCompiler);
  Field("profile", Report.Goal);
  Field("single_config", Report.SingleConfig);
  Field("target", Report.Target);
  Field("files", Report.Files);
  Field("dependencies", Flat.Dependencies);
  Field("cminor", Report.CminorDump);
}

} // namespace

template <typename T>
static std::string spell(const T &Value, unsigned Indent) {
  std::string Text;
  llvm::raw_string_ostream OS(Text);
  JsonWriter(OS, Indent).write(Value);
  return Text;
}

static llvm::Expected<nlohmann::json> parseJson(llvm::StringRef Text) {
  try {
    return nlohmann::json::parse(Text.begin(), Text.end());
  } catch (const nlohmann::json::parse_error &Fault) {
    if (Fault.byte > Text.size())
      return failure("it is truncated, or is not JSON");
    return failure("it is not JSON: there is a syntax error at byte " +
                   llvm::Twine(Fault.byte));
  } catch (const nlohmann::json::out_of_range &) {
    return failure("it has a number that is out of range");
  }
}

std::string toJson(const Certificate &Cert) { return spell(Cert, 2) + "\n"; }

llvm::Expected<Certificate> parseCertificate(llvm::StringRef Json) {
  llvm::Expected<nlohmann::json> Root = parseJson(Json);
  if (!Root)
    return Root.takeError();
  auto Schema = Root->find("schema");
  if (Schema == Root->end() || !Schema->is_number_unsigned() || *Schema == 0)
    return failure("it is not a certificate: it has no schema number");
  if (*Schema > CertificateSchema)
    return failure("it has schema " + llvm::Twine(Schema->get<uint64_t>()) +
                   ", which needs a newer loopcert; this one reads schema " +
                   llvm::Twine(CertificateSchema));
  Certificate Cert;
  if (llvm::Error Fault = JsonReader().readRoot(*Root, Cert))
    return failure("it is malformed: " + llvm::toString(std::move(Fault)));
  return Cert;
}

std::string sealOf(CertifiedFile File) {
  File.Seal.clear();
  return sha256Of(spell(File, 0));
}

std::string serializeReport(const UnitReport &Report) {
  FlatReport Flat{Report,
                  {Report.Job.Overlay.begin(), Report.Job.Overlay.end()}};
  for (const auto &[Path, Read] : Report.Dependencies)
    Flat.Dependencies.push_back({Path, Read.Sha256, Read.System});
  return spell(Flat, 0);
}

llvm::Expected<UnitReport> deserializeReport(llvm::StringRef Bytes) {
  llvm::Expected<nlohmann::json> Root = parseJson(Bytes);
  if (!Root)
    return Root.takeError();
  FlatReport Flat;
  if (llvm::Error Fault = JsonReader().readRoot(*Root, Flat))
    return Fault;
  Flat.Report.Job.Overlay.insert(Flat.Overlay.begin(), Flat.Overlay.end());
  for (const CertifiedFile::Dependency &Read : Flat.Dependencies)
    Flat.Report.Dependencies[Read.Path] = {Read.Sha256, Read.System};
  return std::move(Flat.Report);
}

} // namespace loopcert
