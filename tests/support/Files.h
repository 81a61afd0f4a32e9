#ifndef LOOPCERT_TESTS_SUPPORT_FILES_H
#define LOOPCERT_TESTS_SUPPORT_FILES_H

#include <string>
#include <vector>

namespace loopcert::test {

/// Each of these fails the running test if the file system refuses.
std::string readFile(const std::string &Path);
/// Makes the parent folders too.
void writeFile(const std::string &Path, const std::string &Text);
/// The sorted absolute paths of the files in \p Folder that end in \p Suffix.
std::vector<std::string> listFiles(const std::string &Folder,
                                   const std::string &Suffix = "");
bool exists(const std::string &Path);

/// A new empty folder, removed with all that it holds.
class TempDir {
public:
  TempDir();
  TempDir(const TempDir &) = delete;
  ~TempDir();

  /// Absolute, with symbolic links resolved.
  const std::string &path() const { return Root; }
  std::string path(const std::string &Name) const { return Root + "/" + Name; }
  /// Returns the absolute path.
  std::string write(const std::string &Name, const std::string &Text) const;
  std::string read(const std::string &Name) const;

private:
  std::string Root;
};

} // namespace loopcert::test

#endif
