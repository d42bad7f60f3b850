<?xml version='1.0' encoding='UTF-8'?>
<article><s><np>The ferry</np> took <np>water</np>.</s> <s><np>Nobody</np> minded.</s></article>