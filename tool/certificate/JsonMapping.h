// Writes and reads structs as JSON from one description of their fields:
//
//   void fields(auto &Field, Point &P) { Field("x", P.X); Field("y", P.Y); }
//
// An enumeration is described by `namesOf(Enum)`, its names in order.

#ifndef LOOPCERT_TOOL_CERTIFICATE_JSONMAPPING_H
#define LOOPCERT_TOOL_CERTIFICATE_JSONMAPPING_H

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/JSON.h"

#include <nlohmann/json.hpp>

namespace loopcert {

/// Marks a field that is left out while it is empty, unset or false.
struct UnlessEmpty {};

template <typename First, typename Second>
void fields(auto &Field, std::pair<First, Second> &Pair) {
  Field("first", Pair.first);
  Field("second", Pair.second);
}

/// Keeps fields in the order of their description.
class JsonWriter {
public:
  JsonWriter(llvm::raw_ostream &OS, unsigned Indent) : Out(OS, Indent) {}

  template <typename T> void operator()(llvm::StringRef Key, const T &Value) {
    Out.attributeBegin(Key);
    write(Value);
    Out.attributeEnd();
  }
  template <typename T>
  void operator()(llvm::StringRef Key, const T &Value, UnlessEmpty) {
    if (!Value.empty())
      (*this)(Key, Value);
  }
  void operator()(llvm::StringRef Key, unsigned Value, UnlessEmpty) {
    if (Value != 0)
      (*this)(Key, Value);
  }
  template <typename T>
  void operator()(llvm::StringRef Key, const std::optional<T> &Value,
                  UnlessEmpty) {
    if (Value)
      (*this)(Key, *Value);
  }
  void operator()(llvm::StringRef Key, bool Value, UnlessEmpty) {
    if (Value)
      (*this)(Key, Value);
  }

  void write(bool Value) { Out.value(Value); }
  void write(unsigned Value) { Out.value(Value); }
  /// JSON cannot hold bytes that are not UTF-8. Such text becomes an object
  /// whose "latin1" has one code point for each byte.
  void write(const std::string &Bytes) {
    if (llvm::json::isUTF8(Bytes))
      return Out.value(Bytes);
    std::string Wide;
    for (unsigned char Byte : Bytes) {
      if (Byte >= 0x80) {
        Wide += static_cast<char>(0xC0 | Byte >> 6);
        Byte &= 0xBF;
      }
      Wide += static_cast<char>(Byte);
    }
    Out.object([&] { Out.attribute("latin1", Wide); });
  }
  /// On one line.
  void write(const std::vector<unsigned> &Numbers) {
    Out.rawValue([&](llvm::raw_ostream &OS) {
      llvm::interleaveComma(Numbers, OS << '[');
      OS << ']';
    });
  }
  template <typename T> void write(const std::vector<T> &Items) {
    Out.array([&] {
      for (const T &Item : Items)
        write(Item);
    });
  }
  template <typename T> void write(const T &Value) {
    if constexpr (std::is_enum_v<T>)
      Out.value(namesOf(Value)[static_cast<size_t>(Value)]);
    else // Descriptions also serve the reader; a writer changes nothing.
      Out.object([&] { fields(*this, const_cast<T &>(Value)); });
  }

private:
  llvm::json::OStream Out;
};

/// Keeps the first fault, and ignores fields that it does not know.
class JsonReader {
public:
  using Json = nlohmann::json;

  template <typename T> llvm::Error readRoot(const Json &Root, T &Value) {
    read(Root, Value);
    return Fault.empty() ? llvm::Error::success()
                         : llvm::createStringError(Fault);
  }

  template <typename T> void operator()(const char *Key, T &Value) {
    if (!Object->contains(Key))
      return fail(std::string("has no \"") + Key + "\"");
    (*this)(Key, Value, UnlessEmpty{});
  }
  template <typename T>
  void operator()(const char *Key, T &Value, UnlessEmpty) {
    if (auto Found = Object->find(Key); Found != Object->end())
      readPart(std::string(".") + Key, *Found, Value);
  }

private:
  void fail(const std::string &Why) {
    if (Fault.empty())
      Fault = (Where.empty() ? "the top level" : Where.substr(1)) + " " + Why;
  }

  template <typename T>
  void readPart(const std::string &Name, const Json &Node, T &Value) {
    Where += Name;
    read(Node, Value);
    Where.resize(Where.size() - Name.size());
  }

  void read(const Json &Node, bool &Value) {
    if (!Node.is_boolean())
      return fail("must be true or false");
    Value = Node.get<bool>();
  }
  void read(const Json &Node, unsigned &Value) {
    if (!Node.is_number_unsigned() || Node.get<uint64_t>() > UINT32_MAX)
      return fail("must be a whole number from 0 to 4294967295");
    Value = Node.get<unsigned>();
  }
  void read(const Json &Node, std::string &Bytes) {
    if (Node.is_string()) {
      Bytes = Node.get<std::string>();
      return;
    }
    auto Wide = Node.find("latin1");
    if (Wide == Node.end() || !Wide->is_string())
      return fail("must be a string");
    for (unsigned char Unit : Wide->get_ref<const std::string &>()) {
      if (Unit > 0xC3)
        return fail("has a character that is not Latin-1");
      if (Unit >= 0xC0)
        Bytes += static_cast<char>(Unit << 6);
      else if (Unit >= 0x80)
        Bytes.back() = static_cast<char>(Bytes.back() | (Unit & 0x3F));
      else
        Bytes += static_cast<char>(Unit);
    }
  }
  template <typename T> void read(const Json &Node, std::vector<T> &Items) {
    if (!Node.is_array())
      return fail("must be an array");
    for (size_t I = 0; I < Node.size() && Fault.empty(); ++I)
      readPart("[" + std::to_string(I) + "]", Node[I], Items.emplace_back());
  }
  template <typename T> void read(const Json &Node, std::optional<T> &Value) {
    read(Node, Value.emplace());
  }
  template <typename T> void read(const Json &Node, T &Value) {
    if constexpr (std::is_enum_v<T>) {
      std::string Name;
      read(Node, Name);
      auto Names = namesOf(Value);
      auto Found = llvm::find(Names, Name);
      if (Found == Names.end())
        return fail("must be one of " + llvm::join(Names, ", "));
      Value = static_cast<T>(Found - Names.begin());
    } else {
      if (!Node.is_object())
        return fail("must be an object");
      const Json *Outer = std::exchange(Object, &Node);
      fields(*this, Value);
      Object = Outer;
    }
  }

  const Json *Object = nullptr;
  std::string Where, Fault;
};

} // namespace loopcert

#endif
