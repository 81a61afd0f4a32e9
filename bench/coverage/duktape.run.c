/* Runs a script that uses much of the JavaScript library. */

#include "duktape.c"

#include "results.h"

static const char script[] =
    "var out = [], list = [], table = {}, x = 1e-7;"
    "for (var i = 0; i < 300; i++) {"
    "  list.push(x *= -1.3);"
    "  table['k\\u00e9' + i % 97] = [i, x.toFixed(3), x.toPrecision(9), i.toString(7)];"
    "  if (i % 5 == 0) delete table['k\\u00e9' + i % 31];"
    "}"
    "var text = JSON.stringify(table, null, 2);"
    "out.push(text, list.sort(function(a, b) { return a - b; }).reverse().join());"
    "out.push(Duktape.enc('jx', JSON.parse(text)), list.splice(7, 50).map(parseFloat));"
    "out.push(text.replace(/([0-9]+)\\.(\\d{2,})/g, '$2:$1').toUpperCase().split('\\n').length);"
    "out.push(encodeURIComponent(text), escape(text), text.lastIndexOf('42'));"
    "['hex', 'base64'].forEach(function(code) {"
    "  var coded = Duktape.enc(code, text);"
    "  out.push(coded, new TextDecoder().decode(Duktape.dec(code, coded)));"
    "});"
    "out.push(JSON.stringify(CBOR.decode(CBOR.encode(table))));"
    "out.push(new Date(Date.UTC(2001, 40, 77)).toISOString(), Date.parse('1999-12-31T01:02:03Z'));"
    "out.push(Array.prototype.join.call(new Int16Array(new Float64Array(list))));"
    "try { null.x; } catch (error) { out.push(error.name); }"
    "Duktape.gc(); out.join('\\n');";

int main(void) {
  duk_context *context = duk_create_heap_default();
  require(context != NULL, "memory");
  int status = duk_peval_string(context, script);
  const char *text = duk_safe_to_string(context, -1);
  require(status == 0, text);
  result(text, strlen(text));
  duk_destroy_heap(context);
  return 0;
}
