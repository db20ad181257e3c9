<?php
// Calls the services of soap-clients.test.js at an origin, from their WSDL, in SOAP 1.1 and then 1.2.

function show(...$parts) {
  echo implode('|', $parts), "\n";
}

function showParcel($shape, $parcel) {
  show($shape, $parcel->label, $parcel->grams, implode(',', $parcel->tags->item));
}

foreach ([SOAP_1_1, SOAP_1_2] as $version) {
  $options = ['soap_version' => $version, 'cache_wsdl' => WSDL_CACHE_NONE];
  $post = new SoapClient("$argv[1]/post?wsdl", $options);
  $scales = new SoapClient("$argv[1]/scales?wsdl", $options);
  $parcel = ['label' => '<a&b>', 'grams' => 10, 'tags' => ['x', 'y']];

  $post->announce(['text' => 'hello']);
  showParcel('wrapped', $post->wrapped(['parcel' => $parcel, 'extra' => 1])->wrappedResult);
  showParcel('unqualified', $post->unqualified(['parcel' => $parcel, 'extra' => 2])->return);
  showParcel('bare', $post->bare($parcel));
  showParcel('rpc', $scales->weigh($parcel, 3));

  $clerk = new SoapHeader('urn:post', 'Clerk', 'ann', true);
  $stamped = $post->__soapCall('stamp', [['label' => 'card']], null, $clerk, $headers);
  show('headers', $stamped->stampResult, $headers['Trace']);
  show('no header', $post->stamp(['label' => 'card'])->stampResult);

  try {
    $post->wrapped(['parcel' => $parcel, 'extra' => -1]);
  } catch (SoapFault $fault) {
    show('fault', $fault->getMessage(), $fault->detail->Loss->label);
  }
  try {
    $scales->weigh($parcel, -1);
  } catch (SoapFault $fault) {
    show('rpc fault', $fault->getMessage(), $fault->detail->Loss->label);
  }
}
