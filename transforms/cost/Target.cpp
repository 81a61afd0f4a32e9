#include "transforms/cost/Target.h"

#include "llvm/ADT/STLExtras.h"

namespace loopcert::transforms {

llvm::ArrayRef<CompilerModel> compilerModels() {
  using Storage = CompilerModel::Storage;
  using Vectorizer = CompilerModel::Vectorizer;
  static const CompilerModel Models[] = {
      {.Name = "tcc",
       .Variables = Storage::Stack,
       .RotatesLoops = false,
       .Simplifies = false},
      {.Name = "gcc-O0",
       .Variables = Storage::StackUnlessDeclaredRegister,
       .Simplifies = false},
      {.Name = "ccomp", .RotatesLoops = false},
      {.Name = "gcc-Og"},
      {.Name = "gcc-O1", .OptimizesLoops = true},
      {.Name = "gcc-O2",
       .OptimizesLoops = true,
       .OptimizesMemory = true,
       .UnrolledSize = 8,
       .Vectorizes = Vectorizer::WhereFree},
      {.Name = "gcc-O3",
       .OptimizesLoops = true,
       .OptimizesMemory = true,
       .UnrolledSize = 400,
       .Vectorizes = Vectorizer::Full,
       .OverlapTests = 10,
       .WrittenRowTests = 10},
      {.Name = "clang-O3",
       .OptimizesLoops = true,
       .OptimizesMemory = true,
       .UnrolledSize = 500,
       .Vectorizes = Vectorizer::Full,
       .OverlapTests = 32,
       .WrittenRowTests = 1}};
  return Models;
}

static std::vector<CompilerModel>
modelsNamed(llvm::ArrayRef<llvm::StringRef> Names) {
  std::vector<CompilerModel> Found;
  for (const CompilerModel &Model : compilerModels())
    if (llvm::is_contained(Names, Model.Name))
      Found.push_back(Model);
  return Found;
}

/// For compilers that neither unroll nor unswitch.
static Limits generousLimits() {
  return {.UnrollTrips = 32,
          .UnrollTripsWithCalls = 8,
          .UnrolledSize = 640,
          .UnswitchCopies = 8,
          .UnswitchedSize = 1280,
          .PartlyUnrolledSize = 160};
}

static CostTarget describe(Profile Goal) {
  switch (Goal) {
  case Profile::Portable:
    return {.Compilers = modelsNamed({"gcc-O0", "ccomp", "gcc-O2", "gcc-O3"}),
            .Growth = {.UnrollTrips = 16,
                       .UnrollTripsWithCalls = 10,
                       .UnrolledSize = 128,
                       .UnswitchCopies = 4,
                       .UnswitchedSize = 320,
                       .NewVariables = 4,
                       .IsForPeople = true},
            .Margin = 1.03,
            .Excluded = {"loop-peel", "loop-inline", "loop-count", "loop-split",
                         "loop-divide", "loop-reverse", "loop-idiom",
                         "loop-version", "loop-distribute", "loop-tile",
                         "loop-jam", "loop-reduce", "loop-unroll-partial",
                         "loop-invert"}};
  case Profile::Size:
    return {.Compilers = modelsNamed({"gcc-O1"}),
            .Growth = {.MayGrow = false, .IsForPeople = true},
            .Excluded = {"loop-peel", "loop-inline", "loop-count", "loop-split",
                         "loop-divide", "loop-reverse", "loop-idiom",
                         "loop-version", "loop-distribute", "loop-tile",
                         "loop-jam", "loop-promote", "loop-hoist",
                         "loop-reduce", "loop-unroll-partial", "loop-invert"}};
  case Profile::O0:
    return {.Compilers = modelsNamed({"tcc", "gcc-O0"}),
            .Growth = generousLimits(),
            .Margin = 1.04};
  case Profile::O1:
    return {.Compilers = modelsNamed({"gcc-Og", "gcc-O1"}),
            .Growth = generousLimits(),
            .Margin = 1.04};
  case Profile::CompCert:
    return {.Compilers = modelsNamed({"ccomp"}),
            .Growth = generousLimits(),
            .Margin = 1.04};
  case Profile::O2:
    return {.Compilers = modelsNamed({"gcc-O2"}),
            .Growth = {.UnrollTrips = 8,
                       .UnrollTripsWithCalls = 4,
                       .UnrolledSize = 256,
                       .UnswitchCopies = 8,
                       .UnswitchedSize = 1280,
                       .PackedSize = 320}};
  case Profile::O3:
    return {.Compilers = modelsNamed({"gcc-O3", "clang-O3"}),
            .Growth = {.UnswitchCopies = 4, .UnswitchedSize = 640}};
  case Profile::Eager:
    break;
  }
  return {.Compilers = modelsNamed({"gcc-Og"}),
          .Growth = {.UnrollTrips = 64,
                     .UnrollTripsWithCalls = 64,
                     .UnrolledSize = 2048,
                     .UnswitchCopies = 8,
                     .UnswitchedSize = 2048,
                     .PartlyUnrolledSize = 160,
                     .IsExhaustive = true}};
}

CostTarget targetFor(Profile Goal, llvm::StringRef Compiler) {
  CostTarget Target = describe(Goal);
  Target.Growth.Source = " under the '" + nameOf(Goal).str() + "' profile";
  if (std::vector<CompilerModel> Known = modelsNamed(Compiler); !Known.empty())
    Target.Compilers = std::move(Known);
  return Target;
}

} // namespace loopcert::transforms
