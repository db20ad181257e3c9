<?php
// PHP writes an object that comes twice as a reference. Without the WSDL, it goes by xsi:type alone.
function Repeat($books, $times) {
  if (!is_int($times) || $times < 0) throw new SoapFault('Client', 'times must be a count');
  return array_merge([], ...array_fill(0, $times, $books));
}
$server = isset($_GET['untyped'])
  ? new SoapServer(null, ['uri' => 'urn:shelf'])
  : new SoapServer(__DIR__ . '/shelf.wsdl', ['cache_wsdl' => WSDL_CACHE_NONE]);
$server->addFunction('Repeat');
$server->handle();
