#include "semantics/nests/Isl.h"

#include "llvm/ADT/STLExtras.h"

#include <isl/aff.h>
#include <isl/id.h>
#include <isl/ilp.h>
#include <isl/map.h>
#include <isl/options.h>
#include <isl/set.h>
#include <isl/space.h>
#include <isl/val.h>

namespace loopcert::isl {

static isl_set *copyOf(isl_set *Raw) { return isl_set_copy(Raw); }
static isl_map *copyOf(isl_map *Raw) { return isl_map_copy(Raw); }
static isl_pw_aff *copyOf(isl_pw_aff *Raw) { return isl_pw_aff_copy(Raw); }
static void destroy(isl_set *Raw) { isl_set_free(Raw); }
static void destroy(isl_map *Raw) { isl_map_free(Raw); }
static void destroy(isl_pw_aff *Raw) { isl_pw_aff_free(Raw); }

template <typename Raw> Raw *Handle<Raw>::copy() const { return copyOf(get()); }
template <typename Raw> void Handle<Raw>::release(Raw *Owned) {
  destroy(Owned);
}
template class Handle<isl_set>;
template class Handle<isl_map>;
template class Handle<isl_pw_aff>;

static isl_val *toVal(isl_ctx *Ctx, const Number &Value) {
  if (!Ctx)
    return nullptr;
  constexpr int64_t Radix = int64_t(1) << 30;
  if (abs(Value) < Radix)
    return isl_val_int_from_si(Ctx, long(int64_t(Value)));
  return isl_val_add(isl_val_mul_ui(toVal(Ctx, Value / Radix), Radix),
                     toVal(Ctx, Value % Radix));
}

static std::optional<Number> toNumber(isl_val *Owned) {
  std::unique_ptr<isl_val, decltype(&isl_val_free)> Value(Owned, isl_val_free);
  if (isl_val_is_int(Owned) != isl_bool_true)
    return std::nullopt;
  std::vector<uint32_t> Digits(
      isl_val_n_abs_num_chunks(Owned, sizeof(uint32_t)));
  isl_val_get_abs_num_chunks(Owned, sizeof(uint32_t), Digits.data());
  Number Result(0);
  for (uint32_t Digit : llvm::reverse(Digits))
    Result = Result * (int64_t(1) << 32) + int64_t(Digit);
  return isl_val_is_neg(Owned) == isl_bool_true ? -Result : Result;
}

static isl_aff *coordinateOf(isl_space *Space, unsigned Dim) {
  return isl_aff_var_on_domain(isl_local_space_from_space(Space), isl_dim_set,
                               Dim);
}

/// Relates the points that agree in their first \p Count coordinates.
static isl_map *agreeing(isl_map *Pairs, unsigned Count) {
  for (unsigned Dim = 0; Dim < Count; ++Dim)
    Pairs = isl_map_equate(Pairs, isl_dim_in, Dim, isl_dim_out, Dim);
  return Pairs;
}

Set Set::operator&(const Set &Other) const {
  return Set(isl_set_intersect(copy(), Other.copy()));
}
Set Set::operator|(const Set &Other) const {
  return Set(isl_set_union(copy(), Other.copy()));
}
Set Set::operator-(const Set &Other) const {
  return Set(isl_set_subtract(copy(), Other.copy()));
}
Set Set::whereInhabited() const {
  return Set(isl_set_intersect_params(
      isl_set_universe(isl_set_get_space(get())), isl_set_params(copy())));
}
Set Set::shifted(unsigned Dim) const {
  isl_aff *Back =
      isl_aff_add_constant_si(coordinateOf(isl_set_get_space(get()), Dim), -1);
  isl_multi_aff *Move = isl_multi_aff_set_aff(
      isl_multi_aff_identity_on_domain_space(isl_set_get_space(get())), Dim,
      Back);
  return Set(isl_set_preimage_multi_aff(copy(), Move));
}
Set Set::andLater(unsigned Dim) const {
  isl_map *Pairs =
      isl_map_universe(isl_space_map_from_set(isl_set_get_space(get())));
  return Set(
      isl_set_apply(copy(), isl_map_order_le(agreeing(Pairs, Dim), isl_dim_in,
                                             Dim, isl_dim_out, Dim)));
}
Set Set::fixed(unsigned Dim, int Value) const {
  return Set(isl_set_fix_si(copy(), isl_dim_set, Dim, Value));
}
bool Set::isEmpty() const { return isl_set_is_empty(get()) == isl_bool_true; }
bool Set::isSubsetOf(const Set &Other) const {
  return isl_set_is_subset(get(), Other.get()) == isl_bool_true;
}

Aff Aff::operator+(const Aff &Other) const {
  return Aff(isl_pw_aff_add(copy(), Other.copy()));
}
Aff Aff::operator-(const Aff &Other) const {
  return Aff(isl_pw_aff_sub(copy(), Other.copy()));
}
Aff Aff::operator*(const Number &Factor) const {
  return Aff(
      isl_pw_aff_scale_val(copy(), toVal(isl_pw_aff_get_ctx(get()), Factor)));
}
Aff Aff::floorDiv(const Number &Divisor) const {
  return Aff(isl_pw_aff_floor(isl_pw_aff_scale_down_val(
      copy(), toVal(isl_pw_aff_get_ctx(get()), Divisor))));
}
Aff Aff::truncDiv(const Number &Divisor) const {
  return Aff(isl_pw_aff_tdiv_q(
      copy(),
      isl_pw_aff_val_on_domain(isl_pw_aff_domain(copy()),
                               toVal(isl_pw_aff_get_ctx(get()), Divisor))));
}
Set Aff::operator<(const Aff &Other) const {
  return Set(isl_pw_aff_lt_set(copy(), Other.copy()));
}
Set Aff::operator<=(const Aff &Other) const {
  return Set(isl_pw_aff_le_set(copy(), Other.copy()));
}
Set Aff::equals(const Aff &Other) const {
  return Set(isl_pw_aff_eq_set(copy(), Other.copy()));
}
Aff Aff::on(const Set &Domain) const {
  return Aff(isl_pw_aff_intersect_domain(copy(), Domain.copy()));
}
Aff Aff::orElse(const Aff &Other) const {
  return Aff(isl_pw_aff_union_add(copy(), Other.copy()));
}
std::optional<Number> Aff::asConstant() const {
  if (isl_pw_aff_n_piece(get()) != 1 ||
      isl_pw_aff_is_cst(get()) != isl_bool_true)
    return std::nullopt;
  return maximum();
}
std::optional<Number> Aff::maximum() const {
  return toNumber(isl_pw_aff_max_val(copy()));
}
Map Aff::graph() const { return Map(isl_map_from_pw_aff(copy())); }
Map Aff::span(unsigned Count) const {
  if (!get())
    return {};
  isl_set *Offsets =
      isl_set_universe(isl_space_set_alloc(isl_pw_aff_get_ctx(get()), 0, 1));
  Offsets = isl_set_lower_bound_si(Offsets, isl_dim_set, 0, 0);
  Offsets = isl_set_upper_bound_si(Offsets, isl_dim_set, 0, int(Count) - 1);
  Map Start = graph();
  return Map(isl_map_sum(Start.copy(),
                         Map::between(Start.domain(), Set(Offsets)).copy()));
}

Map Map::between(const Set &From, const Set &To) {
  return Map(isl_map_from_domain(From.copy()))
      .then(Map(isl_map_from_range(To.copy())));
}
Map Map::before(const Set &From, const Set &To) {
  return Map(isl_set_lex_lt_set(From.copy(), To.copy()));
}
Map Map::identity(const Set &Points) {
  return Map(isl_set_identity(Points.copy()));
}
Map Map::tuple(const Set &Domain, llvm::ArrayRef<Aff> Values) {
  Map Result(isl_map_from_domain(Domain.copy()));
  for (const Aff &Value : Values)
    Result = Result.beside(Value.graph());
  return Result;
}
Map Map::operator&(const Map &Other) const {
  return Map(isl_map_intersect(copy(), Other.copy()));
}
Map Map::operator|(const Map &Other) const {
  return Map(isl_map_union(copy(), Other.copy()));
}
Map Map::reversed() const { return Map(isl_map_reverse(copy())); }
Map Map::then(const Map &Next) const {
  return Map(isl_map_apply_range(copy(), Next.copy()));
}
Map Map::from(const Set &Domain) const {
  return Map(isl_map_intersect_domain(copy(), Domain.copy()));
}
Map Map::last() const { return Map(isl_map_lexmax(copy())); }
Map Map::beside(const Map &Other) const {
  return Map(isl_map_flat_range_product(copy(), Other.copy()));
}
Set Map::domain() const { return Set(isl_map_domain(copy())); }
Set Map::range() const { return Set(isl_map_range(copy())); }
Map Map::rising() const {
  if (isEmpty())
    return *this;
  return *this & Map(isl_map_lex_lt(isl_space_range(isl_map_get_space(get()))));
}
bool Map::isEmpty() const { return isl_map_is_empty(get()) == isl_bool_true; }
bool Map::isInjective() const {
  return isl_map_is_injective(get()) == isl_bool_true;
}
bool Map::isSubsetOf(const Map &Other) const {
  return isl_map_is_subset(get(), Other.get()) == isl_bool_true;
}

Context::Context(unsigned Dims, unsigned long MaxOperations)
    : Raw(isl_ctx_alloc(), isl_ctx_free), Dims(Dims) {
  isl_options_set_on_error(Raw.get(), ISL_ON_ERROR_CONTINUE);
  isl_ctx_set_max_operations(Raw.get(), MaxOperations);
}
bool Context::isExhausted() const { return !everywhere(); }
Set Context::everywhere() const {
  return Set(isl_set_universe(isl_space_set_alloc(Raw.get(), 0, Dims)));
}
Set Context::nowhere() const {
  return Set(isl_set_empty(isl_space_set_alloc(Raw.get(), 0, Dims)));
}
Aff Context::constant(const Number &Value) const {
  return Aff(
      isl_pw_aff_val_on_domain(everywhere().copy(), toVal(Raw.get(), Value)));
}
Aff Context::coordinate(unsigned Dim) const {
  return Aff(isl_pw_aff_from_aff(
      coordinateOf(isl_space_set_alloc(Raw.get(), 0, Dims), Dim)));
}
Aff Context::parameter(unsigned Index) const {
  std::string Name = "p" + std::to_string(Index);
  return Aff(isl_pw_aff_param_on_domain_id(
      everywhere().copy(), isl_id_alloc(Raw.get(), Name.c_str(), nullptr)));
}
Aff Context::least(const Set &Points, unsigned Shared, unsigned Dim) const {
  Map Candidates(agreeing(Map::between(everywhere(), Points).copy(), Shared));
  isl_pw_multi_aff *Least = isl_map_lexmin_pw_multi_aff(
      Candidates.then(coordinate(Dim).graph()).copy());
  Aff Result(isl_pw_aff_coalesce(isl_pw_multi_aff_get_pw_aff(Least, 0)));
  isl_pw_multi_aff_free(Least);
  return Result;
}

} // namespace loopcert::isl
