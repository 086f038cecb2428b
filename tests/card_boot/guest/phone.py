"""A phone's browser, as far as the test needs one: METHOD URL [JSON]. It keeps its cookie, and prints the answer."""

import http.cookiejar
import json
import sys
import urllib.error
import urllib.request
from pathlib import Path
from urllib.parse import urlsplit

method, url, *body = sys.argv[1:]
jar = http.cookiejar.MozillaCookieJar("/root/phone-cookies")
if Path(jar.filename).exists():
    jar.load(ignore_expires=True)
headers = {"Content-Type": "application/json", "Origin": f"http://{urlsplit(url).netloc}", "X-Ictalog": "1"}
request = urllib.request.Request(url, body[0].encode() if body else None, headers, method=method)
try:
    answer = urllib.request.build_opener(urllib.request.HTTPCookieProcessor(jar)).open(request, timeout=240)
except urllib.error.HTTPError as refusal:
    answer = refusal
jar.save(ignore_expires=True)
print(json.dumps([answer.status, answer.read().decode(errors="replace")]))
