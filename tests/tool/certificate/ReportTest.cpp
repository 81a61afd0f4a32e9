#include "CertifiedProject.h"

namespace loopcert::test {
namespace {

class Reporting : public CertifiedProject {
protected:
  RunResult report() const {
    return runLoopcert({"report", path("cert.json")});
  }
};

TEST_F(Reporting, ShowsTotalsAndEachLoopBeforeAndAfter) {
  certify();
  RunResult Page = report();
  EXPECT_TRUE(
      says(Page, 0,
           {"<b>3</b> loops", "<b>2</b> rewritten", "<b>1</b> unchanged",
            "scale, line 13", "<code>loop-unswitch</code>",
            "<dt>Assumptions</dt><dd>restrict", ">tested<", "<dt>Reason</dt>",
            "<del data-line=\"7\">  for (int i = 0; i &lt; Taps; i++)",
            "x[2] * 5"}));
  certify({"--fix"});
  EXPECT_EQ(report().Out, Page.Out);
}

TEST_F(Reporting, ShowsTheEditsWhenTheSourceIsGone) {
  certify();
  std::remove(path("src/filter.c").c_str());
  EXPECT_TRUE(says(report(), 0, {"missing or has changed", "x[2] * 5"}));
}

TEST_F(Reporting, SourceTextStaysText) {
  editFile(
      "src/filter.c", "a[i] = 11;",
      "a[i] = /* </pre><script>x()</script> &amp; \xE9 \xE2\x80\xAE */ 11;");
  certify();
  const std::string Markup = "\"><img src=x>";
  source().Flags.push_back(Markup);
  source().Target = source().Unit = Markup;
  LoopReport &Loop = source().Loops[0];
  Loop.Function = Loop.Reason = Markup;
  Loop.Passes = Loop.Messages = Loop.Assumptions = {Markup};
  Loop.Checks = {{Markup, Markup, Markup}};
  Cert.Files.push_back({.Path = Markup});
  writeFile(path("cert.json"), toJson(Cert));
  RunResult Page = report();
  EXPECT_TRUE(says(Page, 0,
                   {"&lt;/pre&gt;&lt;script&gt;x()&lt;/script&gt; &amp;amp; "
                    "\xEF\xBF\xBD &lt;U+202E&gt;"}));
  for (const char *Foreign : {"<script", "<img", "<link", "://"})
    EXPECT_EQ(Page.Out.find(Foreign), std::string::npos) << Foreign;
}

TEST_F(Reporting, AnUnreadableCertificateExitsWith2) {
  writeFile(path("cert.json"), "{\"schema\": 1, \"files\": [");
  RunResult Run = report();
  EXPECT_TRUE(says(Run, 2, {"truncated"}));
  EXPECT_EQ(Run.Out, "");
}

} // namespace
} // namespace loopcert::test
