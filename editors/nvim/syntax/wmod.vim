" A module of Supremica is XML.
runtime! syntax/xml.vim
