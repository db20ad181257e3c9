<?php
// Sends one book twice, so that the second is a reference. The arguments are the WSDL and the endpoint.
$client = new SoapClient($argv[1], ['location' => $argv[2], 'cache_wsdl' => WSDL_CACHE_NONE, 'trace' => true]);
$writer = (object) ['name' => 'Ann', 'born' => null];
$book = (object) ['title' => 'A & B', 'price' => '1.50', 'lent' => true, 'cover' => 'xy', 'writer' => $writer, 'pages' => [1, 2]];
$books = $client->Repeat([$book, $book], 2);
echo json_encode(['books' => $books, 'hasReference' => str_contains($client->__getLastRequest(), 'href="#')]);
